#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// Union-find, in which each set goes by its lowest member.
class LowestSets {
 public:
  explicit LowestSets(std::size_t count) : parent_(count) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  Index find(std::size_t member) {
    auto i = static_cast<Index>(member);
    while (parent_[i] != i) i = parent_[i] = parent_[parent_[i]];
    return i;
  }
  void join(std::size_t a, std::size_t b) {
    const Index first = find(a), second = find(b);
    parent_[std::max(first, second)] = std::min(first, second);
  }

 private:
  std::vector<Index> parent_;
};

}  // namespace anisotet
