#pragma once

#include "reservoir/point_table.hpp"
#include "reservoir/turn.hpp"

namespace anisotet {

/// The heights of a table of x, y and z, in any order, as a bilinear function. Its points must be
/// all nodes of a grid along x and y, or along the turned axes, that covers the turned box.
Coefficient<double> read_height_grid(const PointTable& table, const Bounds3& box, const Turn& turn);

}  // namespace anisotet
