// The part of StepJudge that adds up the errors of each goal.
#include "estimate/value_jumps.hpp"
#include "transient/step_judge.hpp"

namespace anisotet {
namespace {

/// Margins for what the richer space misses itself.
constexpr double kInheritedMargin = 1.3, kFieldMargin = 1.4;

/// False for a rate that is given. With storage, none follows from the others.
bool is_computed(const Goal& goal, const Problem& problem) {
  const auto has_level = [](const std::set<int>& tags, const std::map<int, Surface>& conditions) {
    return std::ranges::any_of(tags, [&](int tag) {
      const auto found = conditions.find(tag);
      return found != conditions.end() && !found->second.has_given_flow() &&
             found->second.kind != Surface::Kind::total_rate;
    });
  };
  return has_level(goal.outlet.surfaces, problem.surfaces) ||
         has_level(goal.outlet.lines, problem.lines) || depends_on_mesh(goal, problem);
}

}  // namespace

double StepJudge::lag_error(const Goal& goal, const Step& step) const {
  if (goal.group != kWellGroup) return 0;
  const System& system = stepper_.equations()->system;
  const Outlet& outlet = timeline_.schedules[goal.well].outlet;
  const double age = step.end - timeline_.change_before(step.end);
  double all = std::abs(Outlet{outlet.surfaces, {}}.rate(step.halves.rates)), late = 0;
  for (const int tag : outlet.lines) {
    const auto drain = system.problem.drains.find(tag);
    const double own =
        drain == system.problem.drains.end() ? 0 : std::min(1.0, drain->second.lag / age);
    const double flow = std::abs(step.halves.rates.line_outflow.at(tag));
    all += flow;
    late += own * flow;
  }
  // No rate falls faster than with the root of time.
  if (goal.kind == Goal::Kind::rate) return late / 2;
  return (all > 0 ? late / all : 0) * age *
         std::abs(step.halves.slope[system.wells.at(goal.well).node]);
}

void StepJudge::sum_goal_errors(const Parts& parts, const Step& step, const Solution& solution,
                                StepError& found) const {
  const System& system = stepper_.equations()->system;
  const ValueJumps jumps = find_value_jumps(system.mesh, system.problem, solution);
  std::vector<double> lags;
  for (const Goal& goal : reader_.goals()) lags.push_back(lag_error(goal, step));
  ErrorEstimate &local = found.local, &total = found.total.emplace();
  for (std::size_t g = 0; g < found.values.size(); ++g) {
    const Goal& goal = reader_.goals()[g];
    GoalError& now = local.goals.emplace_back(GoalError{parts.corrected[g], {}});
    GoalError& all = total.goals.emplace_back(now);
    for (std::size_t i = 0; i < now.values.size(); ++i) {
      double error = parts.safety * std::abs(found.changes[g][i]), size = 0;
      if (goal.kind == Goal::Kind::probe) {
        error = std::max(
            error, kLeastProbeShare * parts.local.largest_coefficient(reader_.places(g)[i].tet));
      } else if (goal.kind == Goal::Kind::well_value) {
        size = std::abs(now.values[i] - timeline_.schedules[goal.well].initial);
      } else if (is_computed(goal, system.problem)) {
        size = std::abs(now.values[i]);
        error = std::max(error, kLeastRateShare * parts.energy_share * size);
        if (jumps.touches(goal.outlet)) error = kInfinity;
      } else {
        error = 0;
      }
      now.errors.push_back(error + std::abs(now.values[i] - found.values[g][i]));
      all.errors.push_back(now.errors[i] + kInheritedMargin * std::abs(parts.inherited[g][i]) +
                           found.in_time[g][i] + system.problem.error_of_model() * size + lags[g]);
    }
  }
  found.yardstick.judge(local);
  found.yardstick.judge(total);
  for (std::size_t g = 0; g < lags.size(); ++g) {
    if (lags[g] > 0) found.of_lag = std::max(found.of_lag, lags[g] / total.goals[g].scale);
  }
  const auto relative = [&](const std::vector<double>& squares) {
    return kFieldMargin *
           found.yardstick.relative_error(squares, stepper_.equations()->capacity.of_tets());
  };
  found.space = {local.worst, found.yardstick.field_weight * relative(found.squares)};
  local.energy = total.energy = std::sqrt(parts.energy_share);
  total.field = relative(space_->stored_squares(found.error));
  total.jump = jumps.place;
  // Beside wells it counts as the energy does in a steady case: by its square.
  const double share = std::pow(*total.field, total.judged_by_norm ? 1 : 2);
  if (share <= total.worst) return;
  total.worst = share;
  total.worst_goal = kNone;
}

}  // namespace anisotet
