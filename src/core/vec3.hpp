#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "anisotet/mesh.hpp"

namespace anisotet {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

inline Vec3 operator+(const Vec3& a, const Vec3& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vec3 operator-(const Vec3& a, const Vec3& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vec3 operator-(const Vec3& a) { return {-a.x, -a.y, -a.z}; }
inline Vec3 operator*(double s, const Vec3& a) { return {s * a.x, s * a.y, s * a.z}; }
inline Vec3 operator/(const Vec3& a, double s) { return {a.x / s, a.y / s, a.z / s}; }
inline Vec3& operator+=(Vec3& a, const Vec3& b) { return a = a + b; }
inline Vec3& operator-=(Vec3& a, const Vec3& b) { return a = a - b; }

inline double dot(const Vec3& a, const Vec3& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Vec3 cross(const Vec3& a, const Vec3& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double norm(const Vec3& a) { return std::sqrt(dot(a, a)); }
inline Vec3 normalized(const Vec3& a) { return a / norm(a); }
inline double component(const Vec3& a, int axis) { return axis == 0 ? a.x : axis == 1 ? a.y : a.z; }

/// Positive where d lies on the side of a, b, c that their right-hand normal points to.
inline double signed_volume(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
  return dot(cross(b - a, c - a), d - a) / 6;
}

/// An axis-aligned box, empty until a point is added.
struct Bounds3 {
  Vec3 min{kInfinity, kInfinity, kInfinity}, max{-kInfinity, -kInfinity, -kInfinity};

  void add(const Vec3& p) {
    min = {std::min(min.x, p.x), std::min(min.y, p.y), std::min(min.z, p.z)};
    max = {std::max(max.x, p.x), std::max(max.y, p.y), std::max(max.z, p.z)};
  }
  void join(const Bounds3& other) {
    if (other.min.x > other.max.x) return;
    add(other.min);
    add(other.max);
  }
  Vec3 size() const { return max - min; }
  Vec3 centre() const { return 0.5 * (min + max); }
  int longest_axis() const {
    const Vec3 s = size();
    return s.x >= std::max(s.y, s.z) ? 0 : s.y >= s.z ? 1 : 2;
  }
  bool meets(const Bounds3& other) const {
    return std::max(std::max(std::max(min.x - other.max.x, other.min.x - max.x),
                             std::max(min.y - other.max.y, other.min.y - max.y)),
                    std::max(min.z - other.max.z, other.min.z - max.z)) <= 0;
  }
  double squared_distance(const Vec3& p) const {
    const Vec3 gap{std::max({min.x - p.x, 0.0, p.x - max.x}),
                   std::max({min.y - p.y, 0.0, p.y - max.y}),
                   std::max({min.z - p.z, 0.0, p.z - max.z})};
    return dot(gap, gap);
  }
};

inline Bounds3 box_around(const std::vector<Vec3>& points) {
  Bounds3 box;
  for (const Vec3& p : points) box.add(p);
  return box;
}

}  // namespace anisotet
