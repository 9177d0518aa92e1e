#pragma once

#include "run/solve_case.hpp"

namespace anisotet {

/// Solves a case that has a [time] table, and writes each output time as it is reached. If the run
/// is stopped or fails after one, the summary and the report are written for those before it
/// throws. Call it inside with_threads.
SolveOutcome solve_in_time(const Document& document, const SolveOptions& options,
                           const MomentListener& on_moment);

}  // namespace anisotet
