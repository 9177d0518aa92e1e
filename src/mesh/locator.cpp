#include "mesh/locator.hpp"

#include <algorithm>

#include "mesh/adjacency.hpp"
#include "mesh/nearest.hpp"

namespace anisotet {
namespace {

constexpr double kInsideSlack = 1e-7;
constexpr int kLongestWalk = 400;

Location clamped(Index tet, std::array<double, 4> w, double distance) {
  for (double& weight : w) weight = std::max(weight, 0.0);
  const double scale = 1 / (w[0] + w[1] + w[2] + w[3]);
  for (double& weight : w) weight *= scale;
  return {tet, w, distance};
}

}  // namespace

Locator::Locator(const Mesh& mesh, std::vector<Tet> neighbours)
    : mesh_(mesh), neighbours_(neighbours.empty() ? tet_neighbours(mesh) : std::move(neighbours)) {}

Location Locator::locate(const Vec3& p, Index hint, std::optional<int> region,
                         double overhang) const {
  const auto counts = [&](Index t) { return !region || mesh_.regions[t] == *region; };
  Index previous = kNone;
  Location close;
  for (int step = 0; hint != kNone && step < kLongestWalk; ++step) {
    const auto w = barycentric(corners(mesh_, mesh_.tets[hint]), p);
    const double outside = -std::min({w[0], w[1], w[2], w[3]});
    const bool inside = outside <= kInsideSlack;
    if (inside && counts(hint)) return clamped(hint, w, 0);
    if (outside < overhang && counts(hint)) {
      overhang = outside;
      close = {hint, w};
    }
    Index next = kNone;
    double lowest = inside ? kInsideSlack : -kInsideSlack;
    for (int k = 0; k < 4; ++k) {
      const Index across = neighbours_[hint][k];
      if (w[k] >= lowest || across == kNone || across == previous) continue;
      if (inside && !counts(across)) continue;
      lowest = w[k];
      next = across;
    }
    previous = hint;
    hint = next;
  }
  return close.tet != kNone ? clamped(close.tet, close.weights, 0) : search(p, region);
}

Location Locator::search(const Vec3& p, std::optional<int> region) const {
  std::unique_lock lock(mutex_);
  if (!trees_.contains(region)) {
    std::vector<Index> tets;
    for (Index t = 0; t < std::ssize(mesh_.tets); ++t) {
      if (!region || mesh_.regions[t] == *region) tets.push_back(t);
    }
    trees_[region] = BoxTree(std::move(tets), [&](Index t, Bounds3& box) {
      for (const Index v : mesh_.tets[t]) box.add(mesh_.points[v]);
    });
  }
  const BoxTree& tree = trees_[region];
  lock.unlock();

  Location found;
  tree.search(p, 0, [&](Index t) {
    const auto w = barycentric(corners(mesh_, mesh_.tets[t]), p);
    if (std::min({w[0], w[1], w[2], w[3]}) < -kInsideSlack) return 0.0;
    found = clamped(t, w, 0);
    return -1.0;
  });
  if (found.tet != kNone) return found;

  double reach = kInfinity;
  tree.search(p, reach, [&](Index t) {
    const auto tet = corners(mesh_, mesh_.tets[t]);
    const auto w = barycentric(tet, p);
    for (int k = 0; k < 4; ++k) {
      if (w[k] >= 0) continue;
      const Vec3 q = nearest_on_triangle(p, corners(mesh_, face_of(mesh_.tets[t], k)));
      if (dot(p - q, p - q) >= reach) continue;
      reach = dot(p - q, p - q);
      found = clamped(t, barycentric(tet, q), std::sqrt(reach));
    }
    return reach;
  });
  return found;
}

}  // namespace anisotet
