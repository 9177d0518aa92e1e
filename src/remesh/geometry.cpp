#include "remesh/geometry.hpp"

#include <numeric>

#include "mesh/nearest.hpp"

namespace anisotet::remeshing {

void Feature::index_facets() {
  std::vector<Index> all(facets.size());
  std::iota(all.begin(), all.end(), 0);
  tree = BoxTree(std::move(all), [&](Index f, Bounds3& box) {
    for (const Vec3& p : facets[f]) box.add(p);
  });
}

Vec3 Feature::project(const Vec3& p) const {
  Vec3 best = p;
  double reach = kInfinity;
  tree.search(p, reach, [&](Index f) {
    const Vec3 q = nearest_on_facet(p, facets[f]);
    if (dot(p - q, p - q) < reach) {
      reach = dot(p - q, p - q);
      best = q;
    }
    return reach;
  });
  return best;
}

bool Feature::is_near(const Vec3& p) const {
  const double reach = sample_tolerance() * sample_tolerance();
  bool near = false;
  tree.search(p, reach, [&](Index f) {
    const Vec3 gap = p - nearest_on_facet(p, facets[f]);
    near = dot(gap, gap) <= reach;
    return near ? -1.0 : reach;
  });
  return near;
}

bool Feature::follows(const std::array<Vec3, 2>& segment) const {
  return flat || is_near(centroid(segment));
}

bool Feature::follows(const std::array<Vec3, 3>& t) const {
  return flat || (is_near(centroid(t)) && follows(std::array{t[0], t[1]}) &&
                  follows(std::array{t[1], t[2]}) && follows(std::array{t[2], t[0]}));
}

}  // namespace anisotet::remeshing
