#pragma once

#include "transient/output.hpp"

namespace anisotet {

struct MarchOptions {
  /// Told of each output time as it is reached, on the calling thread.
  std::function<void(Output)> on_output;
  bool gives_checkpoints = false;
  /// Where to go on from, and the log up to there.
  std::optional<Checkpoint> resume{};
  StepLog log{};
};

/// Solves a problem from its start to its end. A run whose errors add up to more than the tolerance
/// starts again, with less allowed for each step. Call it inside with_threads.
void march(Mesh mesh, const Problem& problem, const Timeline& timeline, const AdaptOptions& options,
           MarchOptions marching);

}  // namespace anisotet
