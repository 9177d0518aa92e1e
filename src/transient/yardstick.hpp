#pragma once

#include "estimate/accuracy.hpp"
#include "transient/step.hpp"

namespace anisotet {

/// What errors are judged against at one time: the change from the start, where that is one level.
/// Whatever has died away is judged against a small share of the most that it was.
class Yardstick {
 public:
  Yardstick() = default;
  /// After a step, from that of the step before. `values` are the goals'.
  Yardstick(const Yardstick& before, const Timeline& timeline, const StepEquations& equations,
            const Step& step, const std::vector<Goal>& goals, const GoalReader::Values& values);

  /// The share for an error in the whole of u, from the integral of s times its square. Beside
  /// wells it counts for less, and only for what it will do to them.
  double field_share(double squares) const { return field_weight_ * relative_norm(squares); }
  double relative_norm(double squares) const {
    return squares > 0 ? std::sqrt(squares) / norm_ : 0;
  }

  /// Fills in the scales, and the worst goal.
  void judge(ErrorEstimate& estimate) const;

  double level = 0;  ///< From which u is counted.

 private:
  double field_weight_ = 1;
  double norm_ = 0, range_ = 0, flow_ = 0;
  double peak_norm_ = 0, peak_range_ = 0, peak_flow_ = 0;
  std::vector<double> scales_;
};

}  // namespace anisotet
