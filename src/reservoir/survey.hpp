#pragma once

#include "core/vec3.hpp"
#include "reservoir/point_table.hpp"

namespace anisotet {

struct Survey {
  std::vector<Vec3> points;
  /// The measured depth of each. Empty for a file of coordinates alone.
  std::vector<double> depths;
  bool is_relative = false;  ///< The first point is the origin, and its true place is not known.
};

/// From columns of x, y and z, or of measured depth, inclination and azimuth. Those are joined by
/// arcs, as in the method of minimum curvature.
Survey read_survey(const PointTable& table);

}  // namespace anisotet
