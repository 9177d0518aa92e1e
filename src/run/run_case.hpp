#pragma once

#include "casefile/case.hpp"
#include "report/pictures.hpp"
#include "report/summary.hpp"

namespace anisotet {

struct SolvedCase;

/// Who is told of a run while it goes on, on the calling thread.
struct Observer {
  Progress progress;
  std::function<void(const Figures&)> on_round{};   ///< Of a steady case.
  std::function<void(const History&)> on_moment{};  ///< At each output time.
  /// May add to the summary of a run that has ended, before anything is written of that.
  std::function<void(SolvedCase&)> on_solved{};
};

/// A case that has been solved. The mesh still has its working numbers.
struct SolvedCase {
  Case input;  ///< Without its starting mesh. In time, its problem is that of the last output.
  Adapted adapted;
  Summary summary;
  std::vector<TimeFrame> frames{};
};

struct SolveOutcome {
  SolveResult result;
  Summary summary;
};

/// Adapts and solves a case, steady or in time, and writes nothing. Call both inside with_threads.
SolvedCase solve_case(Case input, const Observer& observer);

/// The same with the probes, and with the files that the options ask for. Each output time is
/// written as it is reached. If a run on one rank is stopped or fails after one, the summary and
/// the report are written for those before it throws.
SolveOutcome run_case(Case input, const SolveOptions& options, const Observer& observer);

}  // namespace anisotet
