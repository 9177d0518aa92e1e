#include "transient/superposition/superposed_run.hpp"

#include "discrete/outflows.hpp"
#include "discrete/principle.hpp"
#include "estimate/tuning.hpp"

namespace anisotet {

namespace {

/// By the maximum principle, u stays within its last range and the values of the wells.
void complete_without_mesh(const RunInTime& run, const ReducedRow& row, const StepRecord& before,
                           StepRecord& record) {
  record.u_min = before.u_min;
  record.u_max = before.u_max;
  for (const WellState& well : record.wells) {
    record.u_min = std::min(record.u_min, well.value);
    record.u_max = std::max(record.u_max, well.value);
  }
  record.points = points_of(run, row);
}

}  // namespace

SuperposedRun::SuperposedRun(Responses& responses, const RunInTime& run,
                             std::vector<AgeFinding> findings, double accuracy)
    : responses_(responses),
      run_(run),
      findings_(std::move(findings)),
      level_(run.timeline.initial_level().value_or(0)),
      ledger_(run.timeline, run.options),
      bounds_{level_, level_, {}, {}} {
  responses.solve(
      accuracy, [&](double content) { begin(content); },
      [&](const ReducedRow& row) { add_row(row); });
}

void SuperposedRun::begin(double content) {
  const Equations& equations = responses_.equations();
  for (const Schedule& well : run_.timeline.schedules)
    bounds_.widen({well.own_initial.value_or(level_), well.own_initial.value_or(level_), {}, {}});
  start_ = ledger_.open(equations, {std::vector(equations.system.size(), level_), bounds_}, content,
                        first_solution_);
}

FineValues SuperposedRun::values_of(std::span<const double> coefficients) const {
  const System& system = responses_.equations().system;
  std::vector<double> sum = combination(responses_.shapes(), coefficients);
  fit_to_wells(system, sum);
  FineValues values = FineValues::of(std::move(sum));
  parallel_for(values.u.size(), [&](std::size_t v) { values.add(v, level_); });
  // The sum has these but for its rounding.
  for (const auto& [node, value] : system.constraints.given) {
    if (system.holder[node]->value.is_constant()) values.set(node, value);
  }
  return values;
}

double SuperposedRun::settle(const ReducedRow& row) {
  const Equations& equations = responses_.equations();
  Advance& reached = step_.halves;
  reached.values = values_of(row.values);
  reached.slope = combination(responses_.shapes(), row.slopes);
  bounds_.widen(principle_bounds(equations.system, reached.values.u));
  reached.bounds = bounds_;
  solution_ = ledger_.settle(equations, step_);
  moved_ = stored_square(equations, difference_of(reached.values, FineValues::of(step_.u)));
  return equations.content(step_.u) +
         (row.own ? row.own->content - equations.content(reached.values.u) : 0);
}

void SuperposedRun::add_row(const ReducedRow& row) {
  notify(run_.options.progress, "time", row.time / run_.timeline.end());
  const Equations& equations = responses_.equations();
  step_.start = std::exchange(step_.end, row.time);
  Advance& reached = step_.halves;
  reached.rates = solution_.balance = row.rates;
  // Each row is corrected on its own, so what an earlier correction has charged is taken back.
  reached.totals = row.totals;
  add_rates(-1, ledger_.account.totals, reached.totals);
  reached.totals.throughflow = throughflow_by_tags(reached.totals);
  if (row.own) bounds_.widen({row.own->driven.lowest, row.own->driven.highest, {}, {}});

  const bool is_on_mesh = !row.own || row.own->needs_mesh || !bounds_.lower || !bounds_.upper;
  const double content = is_on_mesh ? settle(row) : row.own->content;
  if (row.own) solution_.well_values = row.own->well_values;
  StepRecord record = ledger_.book(equations, step_, content, solution_);
  if (is_on_mesh) {
    record.average = ledger_.average_of(equations, solution_);
    record.points = responses_.judge().point_values(solution_);
  } else {
    complete_without_mesh(run_, row, rows_.back(), record);
  }
  StepError error = row.check ? judge(row, *row.check, is_on_mesh) : StepError{};
  if (error.total)
    book_errors(run_.goals, *error.total, rows_.empty() ? start_ : rows_.back(), record);
  for (std::size_t w = 0; row.check && w < row.check->of_totals.size(); ++w) {
    const auto [in_space, in_time] = row.check->of_totals[w];
    double& own = record.wells[w].total_error;
    own = std::max(own, finding_at(row.time).safety * in_space + in_time);
  }
  rows_.push_back(std::move(record));
  if (std::ranges::binary_search(run_.timeline.outputs, row.time))
    kept_.emplace(row.time,
                  Kept{row, bounds_, solution_.verdict, ledger_.account, std::move(error)});
}

/// From the two ages around this one.
AgeFinding SuperposedRun::finding_at(double age) const {
  AgeFinding worst{age};
  for (std::size_t k = 0; k < findings_.size(); ++k) {
    const AgeFinding& own = findings_[k];
    worst.of_locking = std::max(worst.of_locking, own.of_locking);
    if (k + 1 < findings_.size() && findings_[k + 1].age >= age) continue;
    if (k > 0 && findings_[k - 1].age <= age) continue;
    worst.safety = std::max(worst.safety, own.safety);
    worst.energy_share = std::max(worst.energy_share, own.energy_share);
  }
  return worst;
}

StepError SuperposedRun::judge(const ReducedRow& row, const ReducedRow::Check& check,
                               bool is_on_mesh) {
  const Step& step = step_;
  const Solution& solution = solution_;
  const Equations& equations = responses_.equations();
  const System& system = equations.system;
  const GoalReader& reader = responses_.judge().reader();
  const FineValues& values = step.halves.values;

  StepError found;
  found.values = reader.read({system.mesh, system.space, values.u}, step.halves.rates,
                             row.own ? row.own->well_values : well_values_of(system, values.u));
  if (is_on_mesh)
    scales_ =
        scales_after(step, scales_, run_.timeline, Outlook(), equations, run_.goals, found.values);
  else
    scales_.scale_goals(run_.goals, found.values, run_.problem.variable);
  found.scales = scales_;
  found.in_time = check.in_time;
  const GoalReader::Values zeros = less(found.values, found.values);
  const AgeFinding finding = finding_at(row.time - row.last_change);
  Evidence evidence{found.values, check.changes, zeros, {}, finding.safety, finding.energy_share};
  if (std::ranges::binary_search(run_.timeline.outputs, step.end)) {
    const std::vector<double> change = combination(responses_.richer_shapes(), check.richer_change);
    evidence.nearby =
        changes_nearby(reader, {system.mesh, responses_.judge().space().system().space, change});
  }

  const double field = scales_.relative_error(check.squares[0]) +
                       scales_.relative_error(check.squares[1]) + scales_.relative_error(moved_);

  ErrorEstimate& total =
      found.total.emplace(errors_of_goals(reader, system.mesh, system.problem, solution, evidence,
                                          find_value_jumps(system.mesh, system.problem, solution)));
  // The errors of two responses can cancel by chance in a well's value, as they can in a rate.
  for (std::size_t g = 0; g < run_.goals.size(); ++g) {
    if (run_.goals[g].kind != Goal::Kind::well_value) continue;
    double& error = total.goals[g].errors[0];
    error = std::max(error, tuning::kLeastRateShare * finding.energy_share *
                                std::abs(found.values[g][0] - level_));
  }
  responses_.judge().complete(step, solution, zeros, field, found);
  total.add_share(finding.of_locking);
  total.locked = finding.of_locking > 0;
  return found;
}

std::optional<double> SuperposedRun::missed_by(Recorder& recorder) const {
  std::optional<double> worst;
  for (const auto& [time, kept] : kept_) {
    if (recorder.calls_for_restart(kept.error) && kept.error.total)
      worst = std::max(worst.value_or(0), kept.error.total->worst);
  }
  return worst;
}

void SuperposedRun::give_output(const StepRecord& record, Kept& kept, Recorder& recorder) {
  responses_.pose(record.last_change, kept.row.controls);
  const Equations& equations = responses_.equations();
  Step step{0, record.time, {values_of(kept.row.values), {}, {}, kept.bounds, record.rates}, {}};
  Solution solution = ledger_.settle(equations, step);
  if (kept.row.own) solution.well_values = kept.row.own->well_values;
  solution.verdict = kept.verdict;
  solution.balance.imbalance = record.imbalance;
  const auto state = [&] {
    Checkpoint made{state_of(equations.system, step.u, equations.mass().leak, {}),
                    {},
                    kept.account,
                    record.length};
    made.state.time = record.time;
    made.state.bounds = kept.bounds;
    return made;
  };
  recorder.note_locking(kept.error);
  recorder.give({equations, record, std::move(solution), std::move(kept.error.total), state, 0,
                 &run_.problem});
}

void SuperposedRun::give_outputs(std::optional<double> after, Recorder& recorder, StepLog& log) {
  log.start = start_;
  if (!after && run_.timeline.outputs[0] == 0) {
    responses_.pose(0, acting_controls(switches_after(run_.timeline.schedules, 0)));
    recorder.give({responses_.equations(),
                   log.start,
                   std::move(first_solution_),
                   {},
                   {},
                   rows_[0].time,
                   &run_.problem});
  }
  recorder.note_mesh(rows_[0].time);
  for (StepRecord& row : rows_) {
    if (row.time <= after) continue;
    const StepRecord& record = log.steps.emplace_back(std::move(row));
    if (const auto kept = kept_.find(record.time); kept != kept_.end())
      give_output(record, kept->second, recorder);
  }
}

}  // namespace anisotet
