#pragma once

#include <fmt/core.h>

#include <string>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// A place as messages give it.
inline std::string describe(const Vec3& p) {
  return fmt::format("({:.9g}, {:.9g}, {:.9g})", p.x, p.y, p.z);
}

/// A share as messages give it: two digits, or a whole percentage.
inline std::string percentage(double share) {
  return share >= 0.0995 ? fmt::format("{:.0f}%", 100 * share)
                         : fmt::format("{:.2g}%", 100 * share);
}

}  // namespace anisotet
