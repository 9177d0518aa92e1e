#pragma once

#include <span>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// A corner of a convex polygon, with a bit for each straight line of the outline that it lies on.
struct OutlineCorner {
  Index vertex;
  unsigned lines;
};

/// None has its three corners on one line. They run as the polygon does.
std::vector<Triangle> triangles_of(std::vector<OutlineCorner> polygon,
                                   std::span<const Vec3> points);

}  // namespace anisotet
