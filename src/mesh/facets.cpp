#include "mesh/facets.hpp"

#include <numeric>
#include <span>
#include <utility>

#include <atomic>
#include "mesh/elements.hpp"
#include "mesh/nearest.hpp"

namespace anisotet {
namespace {

/// A point may lie this share of a facet's height beside it, and still count as over it.
constexpr double kOverhang = 0.03;
/// A longer walk over the facets takes as long as a search.
constexpr int kMostSteps = 10;

/// A convex polygon, cut down from a triangle by up to three planes.
class Clipped {
 public:
  explicit Clipped(const Facet& facet) : points_{{{facet[0], facet[1], facet[2]}}} {}

  /// Keeps the side to which `inward` points from `origin`.
  void clip(const Vec3& origin, const Vec3& inward) {
    const std::span<const Vec3> old = points();
    if (old.empty()) return;
    auto& kept = points_[current_ ^= 1];
    count_ = 0;
    const Vec3* p = &old.back();
    double at_p = dot(*p - origin, inward);
    for (const Vec3& q : old) {
      const double at_q = dot(q - origin, inward);
      if ((at_p >= 0) != (at_q >= 0)) kept[count_++] = *p + at_p / (at_p - at_q) * (q - *p);
      if (at_q >= 0) kept[count_++] = q;
      p = &q;
      at_p = at_q;
    }
  }

  std::span<const Vec3> points() const { return {points_[current_].data(), std::size_t(count_)}; }

 private:
  std::array<std::array<Vec3, 9>, 2> points_;
  int count_ = 3, current_ = 0;
};

/// These three take a facet in the coordinates in which a triangle has the corners 0, x and y.
bool is_beside_unit_triangle(const Facet& q) {
  const double most_x = std::max(q[0].x, std::max(q[1].x, q[2].x)),
               most_y = std::max(q[0].y, std::max(q[1].y, q[2].y));
  const double least_sum = std::min(q[0].x + q[0].y, std::min(q[1].x + q[1].y, q[2].x + q[2].y));
  return std::min(std::min(most_x, most_y), 1 - least_sum) < 0;
}

bool covers_centre(const Facet& q) {
  const auto turn = [](const Vec3& p, const Vec3& r) {
    return (p.x - 1.0 / 3) * (r.y - 1.0 / 3) - (p.y - 1.0 / 3) * (r.x - 1.0 / 3);
  };
  const double a = turn(q[0], q[1]), b = turn(q[1], q[2]), c = turn(q[2], q[0]);
  return std::min(a * b, b * c) > 0;
}

/// Zero if all that lies over it is beyond the reach.
double height_over_unit_triangle(const Facet& q, double reach) {
  Clipped over(q);
  over.clip({}, {1, 0, 0});
  over.clip({}, {0, 1, 0});
  over.clip({1, 0, 0}, {-1, -1, 0});
  double lowest = kInfinity, highest = -kInfinity;
  for (const Vec3& p : over.points()) {
    lowest = std::min(lowest, p.z);
    highest = std::max(highest, p.z);
  }
  return lowest <= reach && highest >= -reach ? std::max(highest, -lowest) : 0;
}

}  // namespace

Facets::Facets(std::vector<Facet> facets, std::vector<Bulges> bulges)
    : facets_(std::move(facets)),
      bulges_(std::move(bulges)),
      across_(facets_.size(), {kNone, kNone, kNone}) {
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

Vec3 Facets::lifted(Index facet, const Vec3& on_facet) const {
  const Facet& f = facets_[facet];
  const Bulges& bulge = bulges_[facet];
  const Vec3 first = f[1] - f[0], offset = on_facet - f[0];
  if (f[1] == f[2]) {
    const double share = dot(offset, first) / dot(first, first);
    return on_facet + 4 * share * (1 - share) * bulge[0];
  }
  const Vec3 second = f[2] - f[0], normal = cross(first, second),
             dual = normal / dot(normal, normal);
  const double b = std::clamp(dot(cross(offset, second), dual), 0.0, 1.0),
               c = std::clamp(dot(cross(first, offset), dual), 0.0, 1 - b), a = 1 - b - c;
  return on_facet + 4 * (a * b * bulge[0] + b * c * bulge[1] + c * a * bulge[2]);
}

[[gnu::flatten]] std::pair<Vec3, Index> Facets::nearest_with_facet(const Vec3& p) const {
  Vec3 best = p;
  Index holder = kNone;
  double distance = kInfinity;
  tree_.search(p, kInfinity, [&](Index f) {
    if (may_reach(f, p, distance)) {
      const Vec3 q = nearest_on(f, p);
      if (const double own = norm(p - q); own < distance) {
        distance = own;
        best = q;
        holder = f;
      }
    }
    return distance * distance;
  });
  return {bulges_.empty() || holder == kNone ? best : lifted(holder, best), holder};
}

Index Facets::across(Index facet, int k) const {
  const std::atomic_ref known(across_[facet][k]);
  if (const Index other = known.load(std::memory_order_relaxed); other != kNone) return other;
  // Facets of different sizes need not share their corners, so the nearest one has to tell.
  const Facet& f = facets_[facet];
  const Vec3 middle = 0.5 * (f[k] + f[(k + 1) % 3]);
  const Index other = nearest_with_facet(middle + kOverhang * (middle - f[(k + 2) % 3])).second;
  known.store(other, std::memory_order_relaxed);
  return other;
}

Vec3 Facets::nearest_from(const Vec3& p, Index& near, double trusted) const {
  for (int step = 0; near != kNone && step < kMostSteps; ++step) {
    const Facet& f = facets_[near];
    const Vec3 first = f[1] - f[0], second = f[2] - f[0], offset = p - f[0],
               normal = cross(first, second), turned = cross(normal, offset);
    const double scale = 1 / dot(normal, normal), b = scale * dot(turned, second),
                 c = -scale * dot(turned, first), a = 1 - b - c, least = std::min({a, b, c});
    if (!(least > -kMostSteps)) break;
    if (least < -kOverhang) {
      const Index next = across(near, least == c ? 0 : least == a ? 1 : 2);
      if (std::exchange(near, next) == next) break;
      continue;
    }
    Vec3 way = b * first + c * second - offset;
    if (!bulges_.empty())
      way += 4 * (a * b * bulges_[near][0] + b * c * bulges_[near][1] + c * a * bulges_[near][2]);
    if (dot(way, way) <= trusted * trusted) return p + way;
    break;
  }
  const auto [point, facet] = nearest_with_facet(p);
  near = facet;
  return point;
}

bool Facets::within(const Vec3& p, double distance) const {
  bool found = false;
  tree_.search(p, distance * distance, [&](Index f) {
    found = may_reach(f, p, distance) && norm(p - nearest_on(f, p)) <= distance;
    return found ? -1.0 : distance * distance;
  });
  return found;
}

[[gnu::flatten]] double Facets::gap_to(const std::array<Vec3, 3>& t, double reach,
                                       double enough) const {
  // Two barycentric coordinates, and the height over the triangle.
  const Vec3 a = t[1] - t[0], b = t[2] - t[0], area = cross(a, b), normal = normalized(area);
  const Vec3 first = cross(b, normal) / norm(area), second = cross(normal, a) / norm(area);
  const auto local = [&](const Vec3& p) {
    return Vec3{dot(first, p - t[0]), dot(second, p - t[0]), dot(normal, p - t[0])};
  };
  Bounds3 box;
  const Vec3 margin = reach * Vec3{std::abs(normal.x), std::abs(normal.y), std::abs(normal.z)};
  for (const Vec3& p : t) box.add(p);
  box = {box.min - margin, box.max + margin};
  double gap = enough;
  bool is_covered = false;
  tree_.search(box, [&](Index f) {
    const Facet q{local(facets_[f][0]), local(facets_[f][1]), local(facets_[f][2])};
    if (is_beside_unit_triangle(q)) return true;
    const double lowest = std::min({q[0].z, q[1].z, q[2].z}),
                 highest = std::max({q[0].z, q[1].z, q[2].z});
    if (lowest > reach || highest < -reach) return true;
    const double farthest = std::max(highest, -lowest);
    is_covered = is_covered || (farthest <= reach && covers_centre(q));
    if (farthest > gap) gap = std::max(gap, height_over_unit_triangle(q, reach));
    return gap <= reach;
  });
  return gap > reach || is_covered || within(centroid(t), reach) ? gap : kInfinity;
}

double Facets::gap_to(const std::array<Vec3, 2>& s, double reach) const {
  const Vec3 along = normalized(s[1] - s[0]);
  const double radius = reach + norm(s[1] - s[0]) / 2;
  if (!within(centroid(s), reach)) return kInfinity;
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
