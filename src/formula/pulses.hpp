#pragma once

#include "core/vec3.hpp"
#include "formula/formula.hpp"

namespace anisotet {

/// Finds the brief rises and dips in time of some formulas, anywhere in a box, from their ranges.
class PulseFinder {
 public:
  /// Samples `spacing` apart show any wider ones.
  PulseFinder(const std::vector<Formula>& formulas, const Bounds3& box, double spacing);

  /// Appends the times at which steps must end so as to resolve the pulses of a period, in which
  /// nothing jumps. They ascend, and lie ever further apart away from each pulse.
  void add_stops(const Interval& period, std::vector<double>& stops) const;

 private:
  std::vector<Formula> parts_;
  Bounds3 box_;
  double spacing_;
};

}  // namespace anisotet
