#pragma once

#include "formula/operations.hpp"

namespace anisotet {

/// Holds every value that something takes, but for NaN.
struct Interval {
  double low = 0, high = 0;
  bool may_be_nan = false;

  friend bool operator==(const Interval&, const Interval&) = default;
  bool is_one_value() const { return low == high && !may_be_nan; }
  bool holds(double value) const { return low <= value && value <= high; }
};

/// Holds what `result_of` gives for any operands in these intervals. Rounding to the nearest keeps
/// the order of numbers, so the ends need no rounding outwards.
Interval range_of(Op op, const Interval& a, const Interval& b, const Interval& c);

}  // namespace anisotet
