#pragma once

#include "wells/drain_points.hpp"
#include "wells/tube_part.hpp"

namespace anisotet {

/// Cuts a triangle or a tetrahedron of this area or volume at the ends of a tube, at the multiples
/// of an interval along it, and into pieces that are narrow enough for a rule. Adds their points.
template <std::size_t N>
void add_tube_points(const TubePart& tube, const std::array<Vec3, N>& p, double measure,
                     double interval, std::vector<DrainPoint>& points);

}  // namespace anisotet
