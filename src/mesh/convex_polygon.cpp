#include "mesh/convex_polygon.hpp"

#include <limits>
#include <tuple>

#include "core/vec3.hpp"

namespace anisotet {

std::vector<Triangle> triangles_of(std::vector<OutlineCorner> polygon,
                                   std::span<const Vec3> points) {
  std::vector<Triangle> triangles;
  for (std::size_t n = polygon.size(); n >= 3; --n) {
    // The ear with the shortest cut, of those whose cut is no part of the outline.
    std::size_t best = 0;
    double shortest = std::numeric_limits<double>::infinity();
    for (std::size_t k = 0; k < n; ++k) {
      const OutlineCorner &before = polygon[(k + n - 1) % n], &after = polygon[(k + 1) % n];
      const double length = norm(points[before.vertex] - points[after.vertex]);
      if ((before.lines & after.lines) == 0 && length < shortest)
        std::tie(best, shortest) = std::pair{k, length};
    }
    triangles.push_back(
        {polygon[(best + n - 1) % n].vertex, polygon[best].vertex, polygon[(best + 1) % n].vertex});
    polygon.erase(polygon.begin() + std::ptrdiff_t(best));
  }
  return triangles;
}

}  // namespace anisotet
