#pragma once

#include "estimate/accuracy.hpp"
#include "estimate/goals.hpp"

namespace anisotet {

/// What results are judged against. Each is its own size, unless it is near zero.
struct ScaleRules {
  /// A result whose size is below `near_zero` is judged against `scale`.
  struct Floor {
    double near_zero = 0, scale = 0;
  };
  Floor well_rate, other_rate, well_value, probe;
  double level = 0;  ///< From which values of u are counted, unless a goal has its own.
  double widest_value = kInfinity;  ///< No value of u is judged against more.
};

/// For each goal.
std::vector<double> scales_of(const std::vector<Goal>& goals, const GoalReader::Values& values,
                              const ScaleRules& rules);

/// The rules for a steady solution, whose goals' values and errors are known.
ScaleRules steady_scale_rules(const std::vector<Goal>& goals, const ErrorEstimate& estimate,
                              const Solution& solution);

/// The largest of the rates, or the flow through the domain if all of them are zero.
double rate_scale(const std::vector<Goal>& goals, const ErrorEstimate& estimate,
                  const Balance& balance);

/// Gives each goal's error its scale, and finds the worst.
void find_worst_goal(const std::vector<double>& scales, ErrorEstimate& estimate);

/// Symmetry can make every rate right while all else is wrong, so the relative error of the whole
/// solution counts too. Beside goals it does so by its square, as their errors fall.
void count_error_of_whole(double share, ErrorEstimate& estimate);

/// Values of u are shown by the problem's variable. The first holds their errors to the same share
/// of the change from a level in what is shown. The second turns the errors into those of that.
void narrow_scales(const std::vector<Goal>& goals, const GoalReader::Values& values,
                   const Substitution& variable, double level, std::vector<double>& scales);
void show_errors(const std::vector<Goal>& goals, const Substitution& variable,
                 std::optional<ErrorEstimate>& estimate);

}  // namespace anisotet
