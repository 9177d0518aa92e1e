#pragma once

#include <array>

#include "core/vec3.hpp"

namespace anisotet {

inline Vec3 nearest_on_segment(const Vec3& p, const Vec3& a, const Vec3& b) {
  const Vec3 along = b - a;
  return a + std::clamp(dot(p - a, along) / dot(along, along), 0.0, 1.0) * along;
}

inline Vec3 nearest_on_triangle(const Vec3& p, const std::array<Vec3, 3>& t) {
  const Vec3 normal = cross(t[1] - t[0], t[2] - t[0]);
  Vec3 best = p - dot(p - t[0], normal) / dot(normal, normal) * normal;
  double best_gap = kInfinity;
  for (int k = 0; k < 3; ++k) {
    const Vec3 &a = t[k], &b = t[(k + 1) % 3];
    if (dot(cross(b - a, p - a), normal) >= 0) continue;
    const Vec3 q = nearest_on_segment(p, a, b);
    const double gap = dot(p - q, p - q);
    if (gap >= best_gap) continue;
    best_gap = gap;
    best = q;
  }
  return best;
}

}  // namespace anisotet
