#pragma once

#include <fmt/core.h>

#include <string>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// A place as messages give it.
inline std::string describe(const Vec3& p) {
  return fmt::format("({:.9g}, {:.9g}, {:.9g})", p.x, p.y, p.z);
}

}  // namespace anisotet
