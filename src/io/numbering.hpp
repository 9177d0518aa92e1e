#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "mesh/elements.hpp"

namespace anisotet {

/// From the numbers that a file gives its nodes or elements, with any gaps, to their positions.
class Numbering {
 public:
  Numbering() = default;
  explicit Numbering(const std::vector<std::int64_t>& numbers);

  /// kNone for a number that is not there.
  Index find(std::int64_t number) const {
    if (!sparse_.empty()) return search(number);
    const std::uint64_t slot = slot_of(number);
    return slot < dense_.size() ? dense_[slot] : kNone;
  }

 private:
  std::uint64_t slot_of(std::int64_t number) const {
    return static_cast<std::uint64_t>(number) - static_cast<std::uint64_t>(least_);
  }
  Index search(std::int64_t number) const;

  std::int64_t least_ = 0;
  std::vector<Index> dense_;
  std::vector<std::pair<std::int64_t, Index>> sparse_;
};

class Scanner;

/// Fails if two nodes have one number.
Numbering number_nodes(const std::vector<std::int64_t>& numbers, const Scanner& in);
/// The position of the node with this number. Fails if there is none.
Index find_node(const Numbering& nodes, std::int64_t number, const Scanner& in);

}  // namespace anisotet
