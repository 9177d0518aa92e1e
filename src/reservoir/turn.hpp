#pragma once

#include "model/problem.hpp"

namespace anisotet {

/// A turn about an upright axis. With no angle it changes no bit of a place.
struct Turn {
  Vec3 centre{};
  double cosine = 1, sine = 0;

  Turn inverse() const { return {centre, cosine, -sine}; }
  Vec3 direction(const Vec3& v) const {
    return {cosine * v.x - sine * v.y, sine * v.x + cosine * v.y, v.z};
  }
  Vec3 place(const Vec3& p) const {
    if (cosine == 1) return p;
    const Vec3 level = direction(p - centre);
    return {centre.x + level.x, centre.y + level.y, p.z};
  }
  std::vector<Vec3> places(std::vector<Vec3> points) const {
    for (Vec3& p : points) p = place(p);
    return points;
  }
  Sym3 tensor(const Sym3& k) const {
    const Vec3 x = inverse().direction({1, 0, 0}), y = inverse().direction({0, 1, 0}), z{0, 0, 1};
    return {quadratic(k, x), dot(x, k * y), dot(x, k * z), quadratic(k, y), dot(y, k * z), k.zz};
  }
};

}  // namespace anisotet
