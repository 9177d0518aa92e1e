#include "mesh/facets.hpp"

#include <numeric>

#include "mesh/elements.hpp"
#include "mesh/nearest.hpp"

namespace anisotet {

Facets::Facets(std::vector<Facet> facets) : facets_(std::move(facets)) {
  discs_.reserve(facets_.size());
  for (const Facet& f : facets_) {
    const Vec3 centre = centroid(f), normal = f[1] == f[2] ? Vec3{} : normalized(area_vector(f));
    discs_.push_back({centre, normal,
                      std::max({norm(f[0] - centre), norm(f[1] - centre), norm(f[2] - centre)})});
    for (const Vec3& p : f) bounds_.add(p);
  }
  std::vector<Index> all(facets_.size());
  std::iota(all.begin(), all.end(), 0);
  tree_ = BoxTree(std::move(all), [&](Index f, Bounds3& box) {
    for (const Vec3& p : facets_[f]) box.add(p);
  });
}

bool Facets::may_reach(Index facet, const Vec3& p, double distance) const {
  const Disc& disc = discs_[facet];
  const Vec3 offset = p - disc.centre;
  return dot(offset, offset) <= (disc.radius + distance) * (disc.radius + distance) &&
         !(std::abs(dot(offset, disc.normal)) > distance);
}

Vec3 Facets::nearest_on(Index facet, const Vec3& p) const {
  const Facet& f = facets_[facet];
  if (f[1] != f[2]) return nearest_on_triangle(p, f);
  return f[0] == f[1] ? f[0] : nearest_on_segment(p, f[0], f[1]);
}

Vec3 Facets::nearest(const Vec3& p) const {
  Vec3 best = p;
  double distance = kInfinity;
  tree_.search(p, kInfinity, [&](Index f) {
    if (may_reach(f, p, distance)) {
      const Vec3 q = nearest_on(f, p);
      if (const double own = norm(p - q); own < distance) {
        distance = own;
        best = q;
      }
    }
    return distance * distance;
  });
  return best;
}

bool Facets::within(const Vec3& p, double distance) const {
  bool found = false;
  tree_.search(p, distance * distance, [&](Index f) {
    found = may_reach(f, p, distance) && norm(p - nearest_on(f, p)) <= distance;
    return found ? -1.0 : distance * distance;
  });
  return found;
}

}  // namespace anisotet
