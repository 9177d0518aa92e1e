#pragma once

#include "reservoir/horizons/strata.hpp"

/// Bringing a mesh onto horizons with heights, by cuts and by moving its vertices up and down.
namespace anisotet {

/// Returns the side of each new element, as cut_along_function does. A vertex within `slack` of the
/// horizon counts as on it. Those between two regions stay where they are.
std::vector<double> cut_along_heights(const Horizon& horizon, double slack, Mesh& mesh);

/// Moves the facets to their least-squares fit, so that they lie as much above the horizons as
/// below them. What is over the top or under the base must be gone.
void centre_facets(const Strata& strata, const HorizonSides& sides, Mesh& mesh);

}  // namespace anisotet
