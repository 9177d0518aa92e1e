#pragma once

#include "transient/course.hpp"
#include "transient/timeline.hpp"

namespace anisotet {

/// Told of each output time as it is reached, on the calling thread.
using OutputListener = std::function<void(Output, const Course&)>;

/// Solves a problem from its start to its end. A step whose error is too large is taken again,
/// shorter or on a new mesh. A run whose errors add up to more than the tolerance starts again,
/// with less allowed for each step. Call it inside with_threads.
void march(Mesh mesh, const Problem& problem, const Timeline& timeline, const AdaptOptions& options,
           const OutputListener& on_output);

}  // namespace anisotet
