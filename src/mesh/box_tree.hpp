#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "core/vec3.hpp"

namespace anisotet {

/// A hierarchy of bounding boxes over numbered items, for nearest-item searches.
class BoxTree {
 public:
  BoxTree() = default;
  /// `extend(i, box)` adds item i to a box.
  BoxTree(std::vector<Index> items, const std::function<void(Index, Bounds3&)>& extend);

  /// Calls visit(item) for the items whose boxes may lie within the squared distance `reach` of
  /// p, nearer ones first. `visit` returns the new reach; a negative one ends the search.
  template <class Visit>
  void search(const Vec3& p, double reach, const Visit& visit) const {
    if (items_.empty()) return;
    struct Pending {
      Index node, begin, end;
      double gap;
    };
    std::array<Pending, 40> stack;
    int depth = 0;
    stack[depth++] = {1, 0, static_cast<Index>(items_.size()), boxes_[1].squared_distance(p)};
    while (depth > 0) {
      const auto [node, begin, end, gap] = stack[--depth];
      if (gap > reach) continue;
      if (end - begin <= kLeafSize) {
        for (Index i = begin; i < end && reach >= 0; ++i) reach = visit(items_[i]);
        continue;
      }
      const Index middle = begin + (end - begin) / 2;
      const Pending low{2 * node, begin, middle, boxes_[2 * node].squared_distance(p)};
      const Pending high{2 * node + 1, middle, end, boxes_[2 * node + 1].squared_distance(p)};
      stack[depth++] = low.gap < high.gap ? high : low;
      stack[depth++] = low.gap < high.gap ? low : high;
    }
  }

  /// Calls visit(item) for the items whose boxes may meet this one, until it returns false.
  template <class Visit>
  void search(const Bounds3& box, const Visit& visit) const {
    struct Pending {
      Index node, begin, end;
    };
    std::array<Pending, 40> stack;
    int depth = 0;
    const auto push = [&](Index node, Index begin, Index end) {
      stack[depth] = {node, begin, end};
      depth += int{boxes_[node].meets(box)};
    };
    if (!items_.empty()) push(1, 0, static_cast<Index>(items_.size()));
    while (depth > 0) {
      const auto [node, begin, end] = stack[--depth];
      if (end - begin > kLeafSize) {
        const Index middle = begin + (end - begin) / 2;
        push(2 * node + 1, middle, end);
        push(2 * node, begin, middle);
      } else if (!std::all_of(items_.begin() + begin, items_.begin() + end, visit)) {
        return;
      }
    }
  }

 private:
  static constexpr Index kLeafSize = 8;
  std::vector<Index> items_;
  std::vector<Bounds3> boxes_;  ///< Node n has the children 2n and 2n + 1.
};

}  // namespace anisotet
