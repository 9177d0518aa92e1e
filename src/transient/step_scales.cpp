#include "transient/step_scales.hpp"

#include <cmath>
#include "mesh/share.hpp"
#include "transient/tuning.hpp"

namespace anisotet {
namespace {

ScaleRules rules_for(const StepScales& scales) {
  const auto at_least = [](double scale) { return ScaleRules::Floor{scale, scale}; };
  const double value = tuning::kLeastValue * scales.sizes.range;
  return {.well_rate = at_least(tuning::kLeastWellRate * scales.sizes.flow),
          .other_rate = at_least(tuning::kLeastOtherRate * scales.sizes.flow),
          .well_value = at_least(std::max(value, tuning::kLeastOfPeakDrawdown * scales.peak.range)),
          .probe = at_least(value),
          .level = scales.level};
}

}  // namespace

void StepScales::scale_goals(const std::vector<Goal>& goals, const GoalReader::Values& values,
                             const Substitution& variable) {
  of_goals = scales_of(goals, values, rules_for(*this));
  narrow_scales(goals, values, variable, level, of_goals);
}

StepScales scales_after(const Step& step, const StepScales& before, const Timeline& timeline,
                        const Outlook& outlook, const Equations& equations,
                        const std::vector<Goal>& goals, const GoalReader::Values& values) {
  StepScales now;
  now.level = level_of(timeline, equations, step.u);
  now.has_front = equations.problem.has_front;
  now.takes_mean_size = timeline.starts_with_jump() || now.has_front;
  if (!timeline.schedules.empty())
    now.field_weight =
        timeline.changes.size() > 1 ? tuning::kFieldWithChanges : tuning::kFieldBesideWells;

  Sizes& sizes = now.sizes = sizes_of(equations, step.halves, step.u, now.level);
  const double capacity = equations.whole_capacity();
  sizes.raise_to(tuning::kLevelRounding * std::abs(now.level),
                 {std::sqrt(capacity), capacity, 1, capacity / timeline.end()});
  sizes.raise_to(tuning::kLeastOfPeak, before.peak);
  sizes.flow = std::max(sizes.flow, tuning::kLeastOfPeakFlow * before.peak.flow);
  sizes.raise_to(tuning::kLeastOfPeak, outlook.peak_by(tuning::kTimesAhead * step.end));
  sizes.raise_to(tuning::kLeastOfLatePeak, outlook.peak_by(timeline.end()));
  // What swings to and fro is judged by its swing, also as it passes through zero.
  const double memory =
      equations.problem.traits().loads_vary ? std::pow(step.start / step.end, 2) : 0;
  sizes.raise_to(memory, before.sizes);
  now.peak = before.peak;
  now.peak.raise_to(1, sizes);

  now.scale_goals(goals, values, equations.problem.variable);
  for (std::size_t g = 0; g < before.of_goals.size() && timeline.schedules.empty(); ++g)
    now.of_goals[g] = std::max(now.of_goals[g], memory * before.of_goals[g]);
  return now;
}

double StepScales::relative_error(const Equations& equations,
                                  const std::vector<double>& squares) const {
  const Mesh& mesh = equations.system.mesh;
  if (!takes_mean_size) return relative_error(sum_over_tets(mesh, squares));
  const double size = sum_over_tets(mesh, [&](std::size_t t) {
    return std::sqrt(squares[t] * equations.capacity().of_tets()[t]);
  });
  return size > 0 ? size / sizes.mean : 0;
}

void StepScales::judge(ErrorEstimate& estimate) const {
  estimate.judged_by_norm = field_weight == 1;
  find_worst_goal(of_goals, estimate);
}

}  // namespace anisotet
