#pragma once

#include "reservoir/horizons/height_grid.hpp"

namespace anisotet {

/// A fine grid over the turned box, from scattered points. Each node has the height of a plane that
/// is fitted to the points around it, the nearest counting most: moving least squares.
HeightGrid grid_from_scattered(HeightPoints& given, const Bounds3& box, const Turn& turn);

}  // namespace anisotet
