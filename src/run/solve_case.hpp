#pragma once

#include <functional>

#include "adapt/loop.hpp"
#include "anisotet/solve.hpp"
#include "casefile/case.hpp"
#include "report/picture/section.hpp"
#include "report/summary.hpp"

namespace anisotet {

/// Who is told of a run while it goes on, on the calling thread.
struct Listeners {
  Progress progress;
  std::function<void(const Figures&)> on_round;
  /// Told once all files have been read, and before anything is solved. It may change the case.
  std::function<void(Case&)> on_load{};
};

/// A case that has been solved. The mesh still has its working numbers.
struct SolvedCase {
  Case input;  ///< Without its starting mesh.
  Adapted adapted;
  Summary summary;
};

/// Loads, adapts and solves a steady case. Call it inside with_threads.
SolvedCase solve_case(const Document& document, const Listeners& listeners);

std::vector<SectionPlane> section_planes(const Case& input);

/// A summary with no rounds or times yet.
Summary begin_summary(const Document& document, const Case& input, const Mesh& mesh,
                      const Solution& solution);

/// Adds a phase before the total, and to it.
void add_phase(Summary& summary, const char* phase, double seconds);
void add_phases(Summary& summary, double setup, const PhaseSeconds& seconds);
void add_warnings(Summary& summary, const std::vector<std::string>& warnings);

/// Throws InputError for a case in time.
void require_steady(const Document& document);

/// Told of each output time, on the calling thread.
using MomentListener = std::function<void(const History&)>;

struct SolveOutcome {
  SolveResult result;
  Summary summary;
};

/// All that `solve` does: overrides, threads, solving, probes and files. See resume.hpp for
/// `resume`.
SolveOutcome solve_and_write(Document document, const SolveOptions& options,
                             const std::function<void(const Figures&)>& on_round = {},
                             const MomentListener& on_moment = {},
                             const std::filesystem::path& resume = {});

}  // namespace anisotet
