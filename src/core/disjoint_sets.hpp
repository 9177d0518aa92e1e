#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// Union-find. The lowest member stands for each set.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parent_(count) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  Index find(Index i) {
    while (parent_[i] != i) i = parent_[i] = parent_[parent_[i]];
    return i;
  }

  void join(Index a, Index b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
  }

  /// The members of each set, in ascending order.
  std::vector<std::vector<Index>> sets() {
    std::vector<std::vector<Index>> members;
    std::vector<std::size_t> number(parent_.size());
    for (Index i = 0; i < std::ssize(parent_); ++i) {
      if (find(i) == i) {
        number[i] = members.size();
        members.emplace_back();
      }
      members[number[find(i)]].push_back(i);
    }
    return members;
  }

 private:
  std::vector<Index> parent_;
};

}  // namespace anisotet
