#pragma once

#include "model/goal.hpp"
#include "model/timeline.hpp"
#include "transient/step.hpp"

namespace anisotet {

/// A tube stores what lies within its reach otherwise than the rock around a well does, and so runs
/// a little ahead of it or behind. This is what that does to a goal at the end of a step.
double error_of_lag(const Goal& goal, const System& system, const Timeline& timeline,
                    const Step& step);

}  // namespace anisotet
