#pragma once

#include "reservoir/horizons/strata.hpp"

namespace anisotet {

/// Splits the elements in which a flat cut along a horizon with heights would change the flow most,
/// until all of that comes to the share `target`. So a fault gets small elements, and noise that
/// does not matter gets none. Returns false if it has stopped at `most_crossed` elements.
bool refine_for_horizons(const Strata& strata, double target, std::size_t most_crossed, Mesh& mesh);

}  // namespace anisotet
