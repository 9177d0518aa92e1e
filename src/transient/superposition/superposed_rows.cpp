// How step responses add up to a run.
#include <algorithm>
#include <cmath>

#include "discrete/outflows.hpp"
#include "transient/output.hpp"
#include "transient/superposition/step_responses.hpp"

namespace anisotet {

void StepResponses::pose(double change, const std::vector<Control>& controls) {
  pose(change);
  apply_controls(run_.timeline.schedules, change, controls, run_.problem);
}

ReducedRow StepResponses::row_at(const Models& models, double change, double time) const {
  const Motion motion = models.plain.at(time - change);
  ReducedRow row{time,
                 change,
                 acting_controls(switches_after(run_.timeline.schedules, change)),
                 motion.value,
                 motion.slope,
                 basis_->rates(motion.value, motion.slope),
                 basis_->rates(motion.integral, motion.value)};
  give_wells_their_rates(equations().system, 1, row.rates);
  const GoalReader::Values own = row.goals = basis_->goals(motion);
  for (std::size_t g = 0; g < own.size(); ++g) {
    for (double& value : row.goals[g]) value += run_.goals[g].is_value_of_u() ? level_ : 0;
  }
  if (!models.richer) return row;
  Motion shorter = models.shorter.at(time - change), better = models.richer->at(time - change);

  ReducedRow::Check& check = row.check.emplace(ReducedRow::Check{});
  check.changes = less(richer_->goals(better), own);
  check.in_time = less(basis_->goals(shorter), own);
  for (std::vector<double>& errors : check.in_time)
    std::ranges::for_each(errors, [](double& error) { error = std::abs(error); });
  add_scaled(-1, motion.value, shorter.value);
  add_scaled(-1, motion.value, std::span(better.value).first(motion.value.size()));
  check.squares = {richer_->equations().stored_square(better.value),
                   basis_->equations().stored_square(shorter.value)};
  check.richer_change = std::move(better.value);
  return row;
}

void StepResponses::solve(double /*accuracy*/, const std::function<void(double)>& begin,
                          const std::function<void(const ReducedRow&)>& take) {
  complete();
  begin(equations().content(std::vector(equations().system.size(), level_)));
  const ReducedEquations& reduced = basis_->equations();
  Models models{ReducedModel(reduced), ReducedModel(reduced, last_shapes_), {}};
  if (richer_) models.richer.emplace(richer_->equations());
  const Timeline& timeline = run_.timeline;
  for (std::size_t k = 0; k < timeline.changes.size(); ++k) {
    const double change = timeline.changes[k], age = k == 0 ? 0 : change - timeline.changes[k - 1];
    pose(change);
    models.plain.change(age, inputs_.weights[k]);
    models.shorter.change(age, inputs_.weights[k]);
    if (models.richer) models.richer->change(age, inputs_.weights[k]);
    for (const double time : times_of_rows(timeline, k)) take(row_at(models, change, time));
  }
}

}  // namespace anisotet
