#include "mesh/facets.hpp"

#include <numeric>
#include <span>
#include <utility>

#include "mesh/elements.hpp"
#include "mesh/nearest.hpp"

namespace anisotet {
namespace {

/// A convex polygon, cut down from a triangle by up to three planes.
class Clipped {
 public:
  explicit Clipped(const Facet& facet) : points_{facet[0], facet[1], facet[2]} {}

  /// Keeps the side to which `inward` points from `origin`.
  void clip(const Vec3& origin, const Vec3& inward) {
    const auto old = points_;
    const int old_count = std::exchange(count_, 0);
    for (int k = 0; k < old_count; ++k) {
      const Vec3 &p = old[k], &q = old[k + 1 < old_count ? k + 1 : 0];
      const double at_p = dot(p - origin, inward), at_q = dot(q - origin, inward);
      if (at_p >= 0) points_[count_++] = p;
      if ((at_p >= 0) != (at_q >= 0)) points_[count_++] = p + at_p / (at_p - at_q) * (q - p);
    }
  }

  std::span<const Vec3> points() const { return {points_.data(), std::size_t(count_)}; }

 private:
  std::array<Vec3, 9> points_;
  int count_ = 3;
};

}  // namespace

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

double Facets::gap_to(const std::array<Vec3, 3>& t, double reach) const {
  const Vec3 centre = centroid(t), normal = normalized(area_vector(t));
  const double radius =
      reach + std::max({norm(t[0] - centre), norm(t[1] - centre), norm(t[2] - centre)});
  double gap = 0;
  tree_.search(centre, radius * radius, [&](Index f) {
    if (!may_reach(f, centre, radius)) return radius * radius;
    Clipped over(facets_[f]);
    for (int k = 0; k < 3; ++k) over.clip(t[k], cross(normal, t[(k + 1) % 3] - t[k]));
    double lowest = kInfinity, highest = -kInfinity;
    for (const Vec3& p : over.points()) {
      lowest = std::min(lowest, dot(p - t[0], normal));
      highest = std::max(highest, dot(p - t[0], normal));
    }
    if (lowest <= reach && highest >= -reach) gap = std::max({gap, highest, -lowest});
    return gap > reach ? -1.0 : radius * radius;
  });
  return gap;
}

double Facets::gap_to(const std::array<Vec3, 2>& s, double reach) const {
  const Vec3 along = normalized(s[1] - s[0]);
  const double radius = reach + norm(s[1] - s[0]) / 2;
  double gap = 0;
  tree_.search(centroid(s), radius * radius, [&](Index f) {
    Clipped beside(facets_[f]);
    beside.clip(s[0], along);
    beside.clip(s[1], -along);
    double nearest = kInfinity, farthest = 0;
    for (const Vec3& p : beside.points()) {
      nearest = std::min(nearest, norm(cross(p - s[0], along)));
      farthest = std::max(farthest, norm(cross(p - s[0], along)));
    }
    if (nearest <= reach) gap = std::max(gap, farthest);
    return radius * radius;
  });
  return gap;
}

}  // namespace anisotet
