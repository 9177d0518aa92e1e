#include "estimate/scales.hpp"

#include <numeric>

#include "estimate/tuning.hpp"

namespace anisotet {
namespace {

double judged_against(double size, const ScaleRules::Floor& floor) {
  return size < floor.near_zero ? floor.scale : size;
}

ScaleRules::Floor floor_under(double largest) { return {tuning::kNearZero * largest, largest}; }

}  // namespace

std::vector<double> scales_of(const std::vector<Goal>& goals, const GoalReader::Values& values,
                              const ScaleRules& rules) {
  std::vector<double> scales(goals.size());
  for (std::size_t g = 0; g < goals.size(); ++g) {
    const Goal& goal = goals[g];
    if (goal.kind == Goal::Kind::total_flux) {
      scales[g] = largest_size(values[g]);
    } else if (goal.kind == Goal::Kind::inflow) {
      scales[g] = kInfinity;
    } else if (goal.kind == Goal::Kind::crossflow) {
      const double rate = std::accumulate(values[g - 1].begin(), values[g - 1].end(), 0.0);
      scales[g] = judged_against(values[g][0] + std::abs(rate), rules.well_rate);
    } else if (goal.kind == Goal::Kind::rate) {
      scales[g] = judged_against(largest_size(values[g]),
                                 goal.group == kWellGroup ? rules.well_rate : rules.other_rate);
    } else {
      const double size = largest_size(values[g], Team::alone(), goal.level.value_or(rules.level));
      scales[g] = std::min(
          rules.widest_value,
          judged_against(size, goal.kind == Goal::Kind::probe ? rules.probe : rules.well_value));
    }
  }
  return scales;
}

ScaleRules steady_scale_rules(const std::vector<Goal>& goals, const ErrorEstimate& estimate,
                              const Solution& solution) {
  const auto rate = floor_under(rate_scale(goals, estimate, solution.balance));
  const auto value = floor_under(std::max(-solution.u_min, solution.u_max));
  // One percent of 300 K says nothing of a solution between 300 and 301.
  return {
      rate,  rate,
      value, value,
      0,     std::max(solution.u_max - solution.u_min, tuning::kLeastRangeOfLevel * value.scale)};
}

double rate_scale(const std::vector<Goal>& goals, const ErrorEstimate& estimate,
                  const Balance& balance) {
  double largest = 0;
  bool any_clear = false;
  for (std::size_t g = 0; g < goals.size(); ++g) {
    if (goals[g].kind != Goal::Kind::rate) continue;
    const double size = largest_size(estimate.goals[g].values);
    largest = std::max(largest, size);
    any_clear |=
        size > 2 * estimate.goals[g].largest() + tuning::kRateRounding * balance.throughflow;
  }
  // Sinks may take what sources give, and what enters through a boundary may leave through it too.
  // The flow node by node shows the latter, but locking inflates it, so it comes last.
  const bool cancels = !any_clear && balance.gross_source == 0;
  return judged_against(largest, floor_under(cancels ? balance.throughflow : balance.gross_source));
}

void narrow_scales(const std::vector<Goal>& goals, const GoalReader::Values& values,
                   const Substitution& variable, double level, std::vector<double>& scales) {
  for (std::size_t g = 0; g < goals.size() && variable; ++g) {
    if (!goals[g].is_value_of_u()) continue;
    double narrowing = 1;
    for (const double value : values[g]) {
      const double way = level - value, nudge = 1e-3 * way;
      const double near = variable.at_datum(value + nudge) - variable.at_datum(value);
      if (std::abs(way) > 1e-6 * std::abs(level))
        narrowing = std::min(narrowing,
                             1e-3 * (variable.at_datum(level) - variable.at_datum(value)) / near);
    }
    scales[g] *= narrowing;
  }
}

void show_errors(const std::vector<Goal>& goals, const Substitution& variable,
                 std::optional<ErrorEstimate>& estimate) {
  if (!estimate || !variable) return;
  for (std::size_t g = 0; g < goals.size(); ++g) {
    if (!goals[g].is_value_of_u()) continue;
    GoalError& own = estimate->goals[g];
    const double before = own.largest();
    for (std::size_t i = 0; i < own.errors.size(); ++i)
      own.errors[i] = variable.shown_error(own.values[i], own.errors[i]);
    if (own.largest() > 0) own.scale *= own.largest() / before;
  }
}

void find_worst_goal(const std::vector<double>& scales, ErrorEstimate& estimate) {
  for (std::size_t g = 0; g < scales.size(); ++g) {
    GoalError& error = estimate.goals[g];
    error.scale = scales[g];
    if (!std::isfinite(error.share()) || error.share() <= estimate.worst) continue;
    estimate.worst = error.share();
    estimate.worst_goal = static_cast<Index>(g);
  }
}

void count_error_of_whole(double share, ErrorEstimate& estimate) {
  if (!estimate.judged_by_norm) share *= share;
  if (share <= estimate.worst) return;
  estimate.worst = share;
  estimate.worst_goal = kNone;
}

}  // namespace anisotet
