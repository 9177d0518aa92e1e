#pragma once

#include "discrete/system.hpp"

namespace anisotet {

/// Where the velocity diverges, and where it converges: within elements, across their faces, or
/// against a barrier.
Signs signs_of_divergence(const System& system);

}  // namespace anisotet
