#include "mesh/box_tree.hpp"

#include <algorithm>

namespace anisotet {

BoxTree::BoxTree(std::vector<Index> items, const std::function<void(Index, Bounds3&)>& extend)
    : items_(std::move(items)) {
  if (items_.empty()) return;
  struct Entry {
    std::array<float, 3> centre;
    Index item;
  };
  std::vector<Entry> entries;
  entries.reserve(items_.size());
  Bounds3 first;
  extend(items_.front(), first);
  for (const Index item : items_) {
    Bounds3 box;
    extend(item, box);
    const Vec3 c = box.centre() - first.min;
    entries.push_back({{float(c.x), float(c.y), float(c.z)}, item});
  }
  std::size_t leaves = 1;
  while (leaves * kLeafSize < items_.size()) leaves *= 2;
  boxes_.resize(2 * leaves);

  const auto build = [&](const auto& self, Index node, Index begin, Index end) -> void {
    if (end - begin <= kLeafSize) {
      for (Index i = begin; i < end; ++i) extend(items_[i] = entries[i].item, boxes_[node]);
      return;
    }
    Bounds3 spread;
    for (Index i = begin; i < end; i += 1 + (end - begin) / 64) {
      spread.add({entries[i].centre[0], entries[i].centre[1], entries[i].centre[2]});
    }
    const int axis = spread.longest_axis();
    const Index middle = begin + (end - begin) / 2;
    std::nth_element(
        entries.begin() + begin, entries.begin() + middle, entries.begin() + end,
        [axis](const Entry& a, const Entry& b) { return a.centre[axis] < b.centre[axis]; });
    self(self, 2 * node, begin, middle);
    self(self, 2 * node + 1, middle, end);
    boxes_[node] = boxes_[2 * node];
    boxes_[node].add(boxes_[2 * node + 1].min);
    boxes_[node].add(boxes_[2 * node + 1].max);
  };
  build(build, 1, 0, static_cast<Index>(items_.size()));
}

}  // namespace anisotet
