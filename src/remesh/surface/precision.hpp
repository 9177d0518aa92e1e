#pragma once

#include <vector>

#include "core/vec3.hpp"

namespace anisotet::remeshing {

/// For each axis, how far rounding to a file's digits, or to single precision, may have moved the
/// coordinates. Zero if they have all the digits of a double, or so few that they were designed.
Vec3 coordinate_rounding(const std::vector<Vec3>& points);

}  // namespace anisotet::remeshing
