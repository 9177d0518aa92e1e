#pragma once

#include "estimate/scales.hpp"
#include "transient/outlook.hpp"
#include "transient/step.hpp"

namespace anisotet {

/// What errors are judged against at one time: the change from the start, where that is one level.
/// Whatever has died away, or has yet to rise, is judged against a small share of its peak.
struct StepScales {
  double level = 0;  ///< From which u is counted.
  Sizes sizes, peak;
  std::vector<double> of_goals;
  /// Beside wells the error of the whole of u counts for less, and only for what it will do to
  /// them.
  double field_weight = 1;
  /// After initial values that jump, or at a front, the mean square of that error would hardly
  /// fall.
  bool takes_mean_size = false;
  bool has_front = false;

  /// That error, relative, from the integrals of s times its square over the tetrahedra.
  double relative_error(const Equations& equations, const std::vector<double>& squares) const;
  /// From that integral over the domain, and so always in the mean square.
  double relative_error(double square) const {
    return square > 0 ? std::sqrt(square) / sizes.norm : 0;
  }

  /// Sets those of the goals from the sizes.
  void scale_goals(const std::vector<Goal>& goals, const GoalReader::Values& values,
                   const Substitution& variable);
  /// Fills in the scales, and the worst goal.
  void judge(ErrorEstimate& estimate) const;
};

/// After a step, from those of the step before. `values` are the goals'.
StepScales scales_after(const Step& step, const StepScales& before, const Timeline& timeline,
                        const Outlook& outlook, const Equations& equations,
                        const std::vector<Goal>& goals, const GoalReader::Values& values);

}  // namespace anisotet
