#pragma once

#include "reservoir/coordinates.hpp"

namespace anisotet {

struct Survey {
  std::vector<Vec3> points;
  /// The measured depth of each. Empty for a file of coordinates alone.
  std::vector<double> depths;
  bool is_relative = false;  ///< The first point is the origin, and its true place is not known.
};

/// From columns of places, or of measured depth, inclination and azimuth. Those are joined by arcs,
/// as in the method of minimum curvature. A file with both is read by its angles if the case
/// `has_start`. The table holds one well, and gains the warnings.
Survey read_survey(Table& table, const FileMeaning& meaning = {}, bool has_start = false);

}  // namespace anisotet
