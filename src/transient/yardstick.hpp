#pragma once

#include "estimate/accuracy.hpp"
#include "transient/outlook.hpp"
#include "transient/step.hpp"

namespace anisotet {

/// What errors are judged against at one time: the change from the start, where that is one level.
/// Whatever has died away, or has yet to rise, is judged against a small share of its peak.
class Yardstick {
 public:
  Yardstick() = default;
  /// After a step, from that of the step before. `values` are the goals'.
  Yardstick(const Yardstick& before, const Timeline& timeline, const Outlook& outlook,
            const StepEquations& equations, const Step& step, const std::vector<Goal>& goals,
            const GoalReader::Values& values);

  /// The relative error of the whole of u, from the integrals of s times its square over the
  /// tetrahedra. After initial values that jump it is the mean of its size, since that of its
  /// square would hardly fall.
  double relative_error(const std::vector<double>& squares,
                        const std::vector<double>& capacities) const;
  /// From that integral over the domain, and so always in the mean square.
  double relative_error(double square) const {
    return square > 0 ? std::sqrt(square) / sizes_.norm : 0;
  }

  /// Fills in the scales, and the worst goal.
  void judge(ErrorEstimate& estimate) const;

  double level = 0;  ///< From which u is counted.
  /// Beside wells that error counts for less, and only for what it will do to them.
  double field_weight = 1;
  bool takes_mean_size = false;

 private:
  Sizes sizes_, peak_;
  std::vector<double> scales_;
};

}  // namespace anisotet
