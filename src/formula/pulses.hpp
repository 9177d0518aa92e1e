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

  /// Appends stops that close in on an end of such a period, if a formula grows without limit
  /// there, until what is left of its integral is below a share. False if that does not come about.
  bool add_stops_towards(double end, double other_end, double share,
                         std::vector<double>& stops) const;

 private:
  std::vector<Formula> parts_;  ///< The formulas come first.
  std::size_t formulas_;
  Bounds3 box_;
  double spacing_;
};

}  // namespace anisotet
