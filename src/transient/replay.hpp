#pragma once

#include <optional>
#include <vector>

#include "adapt/options.hpp"
#include "adapt/trail.hpp"
#include "model/problem.hpp"
#include "model/timeline.hpp"
#include "transient/choices.hpp"
#include "transient/step_log.hpp"

namespace anisotet {

/// Solves a problem on the meshes and the steps of a trail, at the options' order, and neither
/// adapts nor estimates. Returns the rates, the totals, the wells and the points of each step, or
/// of the steady state. Call it inside with_threads.
std::vector<StepRecord> replay(const Trail& trail, const Problem& problem,
                               const std::optional<Timeline>& timeline, AdaptOptions options,
                               Choices& choices);

}  // namespace anisotet
