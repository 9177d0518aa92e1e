#pragma once

#include <algorithm>

#include "core/vec3.hpp"

namespace anisotet {

/// Empty until a value is noted.
struct ValueRange {
  double lowest = kInfinity, highest = -kInfinity;

  bool is_empty() const { return lowest > highest; }
  double nearest_to(double value) const { return std::clamp(value, lowest, highest); }
  void note(double value) {
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
  void merge(const ValueRange& other) {
    lowest = std::min(lowest, other.lowest);
    highest = std::max(highest, other.highest);
  }
};

inline constexpr ValueRange kAllValues{-kInfinity, kInfinity};

}  // namespace anisotet
