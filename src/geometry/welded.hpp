#pragma once

#include <map>
#include <span>
#include <tuple>

#include "geometry/fit.hpp"
#include "mesh/elements.hpp"

namespace anisotet {

/// Facets with numbers for the corners that they share.
struct Welded {
  explicit Welded(std::span<const CurvedFacet> facets) {
    std::map<std::tuple<double, double, double>, Index> numbers;
    for (const CurvedFacet& facet : facets) {
      Triangle& triangle = triangles.emplace_back();
      for (int k = 0; k < 3; ++k) {
        const Vec3& p = facet.corners[k];
        const auto [place, is_new] = numbers.try_emplace({p.x, p.y, p.z}, Index(points.size()));
        if (is_new) points.push_back(p);
        triangle[k] = place->second;
      }
    }
  }

  std::vector<Vec3> points;
  std::vector<Triangle> triangles;
};

/// With ascending ends.
inline Edge side_of(const Triangle& triangle, int k) {
  const Index a = triangle[k], b = triangle[(k + 1) % 3];
  return {std::min(a, b), std::max(a, b)};
}

}  // namespace anisotet
