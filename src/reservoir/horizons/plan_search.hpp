#pragma once

#include <numeric>

#include "mesh/box_tree.hpp"

namespace anisotet {

inline Vec3 in_plan(const Vec3& p) { return {p.x, p.y, 0}; }

/// Finds points by their x and y. They must outlive it.
class PlanSearch {
 public:
  explicit PlanSearch(const std::vector<Vec3>& points) : points_(points) {
    std::vector<Index> all(points.size());
    std::iota(all.begin(), all.end(), 0);
    tree_ = BoxTree(std::move(all), [&](Index i, Bounds3& box) { box.add(in_plan(points[i])); });
  }

  /// The distances and numbers of so many points, from the nearest on.
  std::vector<std::pair<double, Index>> nearest(const Vec3& p, std::size_t count) const {
    std::vector<std::pair<double, Index>> found;
    found.reserve(count + 1);
    tree_.search(in_plan(p), kInfinity, [&](Index i) {
      const Vec3 way = in_plan(points_[i] - p);
      const std::pair item{dot(way, way), i};
      found.insert(std::ranges::upper_bound(found, item), item);
      if (found.size() > count) found.pop_back();
      return found.size() < count ? kInfinity : found.back().first;
    });
    for (auto& [distance, i] : found) distance = std::sqrt(distance);
    return found;
  }

 private:
  const std::vector<Vec3>& points_;
  BoxTree tree_;
};

}  // namespace anisotet
