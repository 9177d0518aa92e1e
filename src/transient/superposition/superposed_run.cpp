#include "transient/superposition/superposed_run.hpp"

#include "discrete/outflows.hpp"
#include "discrete/principle.hpp"
#include "estimate/tuning.hpp"

namespace anisotet {

SuperposedRun::SuperposedRun(StepResponses& responses, const RunInTime& run, const Inputs& inputs,
                             std::vector<AgeFinding> findings)
    : responses_(responses),
      run_(run),
      findings_(std::move(findings)),
      level_(run.timeline.initial_level().value_or(0)),
      ledger_(run.timeline, run.options),
      bounds_{level_, level_, {}, {}} {
  const Equations& equations = responses.equations();
  const Projection start{std::vector(equations.system.size(), level_), bounds_};
  start_ = ledger_.open(equations, start, equations.content(start.u), first_solution_);

  const ReducedEquations& reduced = responses.basis().equations();
  Models models{ReducedModel(reduced), ReducedModel(reduced, responses.last_shapes()), {}};
  if (const ReducedBasis* richer = responses.richer_basis())
    models.richer.emplace(richer->equations());

  const Timeline& timeline = run.timeline;
  for (std::size_t k = 0; k < timeline.changes.size(); ++k) {
    const double change = timeline.changes[k], age = k == 0 ? 0 : change - timeline.changes[k - 1];
    notify(run.options.progress, "time", change / timeline.end());
    responses.pose(change);
    models.plain.change(age, inputs.weights[k]);
    models.shorter.change(age, inputs.weights[k]);
    if (models.richer) models.richer->change(age, inputs.weights[k]);
    for (const double time : times_of_rows(timeline, k)) add_row(models, time, time - change);
  }
}

FineValues SuperposedRun::values_of(std::span<const double> coefficients) const {
  const System& system = responses_.equations().system;
  FineValues values = FineValues::of(combination(responses_.basis().shapes(), coefficients));
  parallel_for(values.u.size(), [&](std::size_t v) { values.add(v, level_); });
  // The sum has these but for its rounding.
  for (const auto& [node, value] : system.constraints.given) {
    if (system.holder[node]->value.is_constant()) values.set(node, value);
  }
  return values;
}

void SuperposedRun::add_row(const Models& models, double time, double age) {
  const Equations& equations = responses_.equations();
  const ReducedBasis& basis = responses_.basis();
  const Motion motion = models.plain.at(age);
  Step step{rows_.empty() ? 0 : rows_.back().time,
            time,
            {values_of(motion.value), combination(basis.shapes(), motion.slope)},
            {}};
  Advance& reached = step.halves;
  bounds_.widen(principle_bounds(equations.system, reached.values.u));
  reached.bounds = bounds_;
  reached.rates = basis.rates(motion.value, motion.slope);
  give_wells_their_rates(equations.system, 1, reached.rates);
  // Each row is corrected on its own, so what an earlier correction has charged is taken back.
  reached.totals = basis.rates(motion.integral, motion.value);
  add_rates(-1, ledger_.account.totals, reached.totals);
  reached.totals.throughflow = throughflow_by_tags(reached.totals);

  Solution solution = ledger_.settle(equations, step);
  StepRecord& record = rows_.emplace_back(ledger_.book(equations, step, solution));
  record.points = responses_.judge().point_values(solution);
  StepError error = judge(models, motion, step, solution, age);
  if (error.total) record.error = error.total->worst;
  if (std::ranges::binary_search(run_.timeline.outputs, time))
    kept_.emplace(time,
                  Kept{motion.value, bounds_, solution.verdict, ledger_.account, std::move(error)});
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

StepError SuperposedRun::judge(const Models& models, const Motion& motion, const Step& step,
                               const Solution& solution, double age) {
  const ReducedBasis &basis = responses_.basis(), *richer = responses_.richer_basis();
  if (!richer || !models.richer) return {};
  const Equations& equations = responses_.equations();
  const System& system = equations.system;
  const GoalReader& reader = responses_.judge().reader();
  const FineValues& values = step.halves.values;

  StepError found;
  found.values = reader.read({system.mesh, system.space, values.u}, step.halves.rates,
                             well_values_of(system, values.u));
  found.scales = scales_ =
      scales_after(step, scales_, run_.timeline, Outlook(), equations, run_.goals, found.values);

  Motion shorter = models.shorter.at(age), better = models.richer->at(age);
  const GoalReader::Values own = basis.goals(motion), zeros = less(own, own);
  found.in_time = less(basis.goals(shorter), own);
  for (std::vector<double>& errors : found.in_time)
    std::ranges::for_each(errors, [](double& error) { error = std::abs(error); });
  const AgeFinding finding = finding_at(age);
  Evidence evidence{found.values,   less(richer->goals(better), own),
                    zeros,          {},
                    finding.safety, finding.energy_share};

  add_scaled(-1, motion.value, shorter.value);
  add_scaled(-1, motion.value, std::span(better.value).first(motion.value.size()));
  if (std::ranges::binary_search(run_.timeline.outputs, step.end)) {
    const std::vector<double> change = combination(richer->shapes(), better.value);
    evidence.nearby =
        changes_nearby(reader, {system.mesh, responses_.judge().space().system().space, change});
  }
  const double moved = stored_square(equations, difference_of(values, FineValues::of(step.u)));
  const double field = scales_.relative_error(richer->equations().stored_square(better.value)) +
                       scales_.relative_error(basis.equations().stored_square(shorter.value)) +
                       scales_.relative_error(moved);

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
  responses_.pose(record.last_change);
  const Equations& equations = responses_.equations();
  Step step{0, record.time, {values_of(kept.coefficients), {}, {}, kept.bounds, record.rates}, {}};
  Solution solution = ledger_.settle(equations, step);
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
  recorder.give({equations, record, std::move(solution), std::move(kept.error.total), state});
}

void SuperposedRun::give_outputs(std::optional<double> after, Recorder& recorder, StepLog& log) {
  log.start = start_;
  if (!after && run_.timeline.outputs[0] == 0) {
    responses_.pose(0);
    recorder.give(
        {responses_.equations(), log.start, std::move(first_solution_), {}, {}, rows_[0].time});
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
