#pragma once

#include "reservoir/horizons/height_grid.hpp"

namespace anisotet {

/// A horizon from a file, with a height everywhere in the reservoir.
struct HeightMap {
  Coefficient<double> height;
  std::vector<Vec3> nodes;  ///< Those in the box. Its peaks are among them.
};

/// The points must cover the turned box, but may have gaps outside it. They gain the warnings.
HeightMap map_heights(HeightPoints& given, const Bounds3& box, const Turn& turn);

}  // namespace anisotet
