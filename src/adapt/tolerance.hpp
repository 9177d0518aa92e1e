#pragma once

#include "adapt/rounds.hpp"

namespace anisotet {

/// Takes rounds until the solution, within its bounds, is as accurate as the options ask. If
/// something else ends them, it goes back to the most accurate mesh.
Ending reach_tolerance(Rounds& rounds);

}  // namespace anisotet
