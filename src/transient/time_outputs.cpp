#include <fmt/format.h>

#include "core/format.hpp"
#include "discrete/principle.hpp"
#include "transient/time_stage.hpp"
#include "transient/tuning.hpp"

namespace anisotet {

// The part of TimeStage that keeps the log and gives out the results.

void apply_schedules(const Timeline& timeline, double change, std::vector<Goal>& goals) {
  for (Goal& goal : goals) {
    if (goal.group != kWellGroup) continue;
    const Schedule& schedule = timeline.schedules[goal.well];
    const bool has_rate = !schedule.after(change).value;
    goal.kind = has_rate ? Goal::Kind::well_value : Goal::Kind::rate;
    goal.outlet = has_rate ? Outlet{} : schedule.outlet;
    // From a steady state, a well is counted from the mean of u, as a probe is.
    if (timeline.initial) goal.level = schedule.initial;
  }
}

void TimeStage::open_ledger() {
  if (chooses_count(options_)) first_ = AdaptiveMesh(mesh_);
  Solution solution;
  log_.start =
      ledger_.open(solver_->equations(), solver_->start(), solver_->start_content(), solution);
  if (timeline_.outputs[0] == 0) give_output(log_.start, std::move(solution), {});
}

StepRecord& TimeStage::book_step() {
  StepRecord& record =
      log_.steps.emplace_back(ledger_.book(solver_->equations(), trial_.step, trial_.solution));
  record.points = solver_->judge().point_values(trial_.solution);
  log_.storage_drift = std::max(log_.storage_drift, solver_->storage_drift());
  for (const auto& [kind, warning] : mesh_.warnings(run_.problem))
    carried_.mesh_warnings.try_emplace(
        kind, fmt::format("first at t = {:.6g}, {}", record.time, warning));
  if (std::optional<ErrorEstimate>& total = trial_.error.total) {
    total->add_share(log_.storage_drift);
    record.error = total->worst;
  }
  return record;
}

Ending TimeStage::ending() const {
  if (2 * log_.storage_drift > options_.tolerance.value_or(kInfinity)) return Ending::storage;
  return carried_.is_too_early ? Ending::too_early : carried_.ending;
}

std::vector<std::string> TimeStage::warnings() const {
  std::vector<std::string> all;
  all.reserve(carried_.mesh_warnings.size() + 1);
  for (const auto& [kind, warning] : carried_.mesh_warnings) all.push_back(warning);
  if (log_.storage_drift <
      tuning::kNotableDrift * options_.tolerance.value_or(tuning::kToleranceOfSteps))
    return all;
  all.push_back(fmt::format(
      "the meshes differ by up to {} in their whole storage, so each was scaled to the first "
      "one's to keep the content, and the stated errors include that; give each side of a jump "
      "in the storage a [[material]] of its own",
      percentage(log_.storage_drift)));
  return all;
}

Checkpoint TimeStage::checkpoint() {
  Checkpoint made{solver_->state().value_or(State{}), carried_, ledger_.account, lengths_.wanted()};
  std::vector<Field> fields = std::move(made.state.mesh.cell_fields);
  made.state.mesh = mesh_.whole();
  made.state.mesh.cell_fields = std::move(fields);
  return made;
}

void TimeStage::give_output(const StepRecord& record, Solution solution,
                            std::optional<ErrorEstimate> estimate) {
  count_positive_couplings(solver_->equations().system, solution.verdict, nullptr);
  solution.work = run_.context.work;
  Output output{{},   solver_->equations().problem, run_.goals, carried_.outputs_given++, record,
                &log_};
  const Problem& problem = output.problem;
  if (record.time == 0 && output.problem.exact)
    output.problem.exact->set_time(just_after_start(trial_.step.end));
  Adapted& adapted = output.adapted = mesh_.result(problem);
  adapted.rounds = {measure_solution(mesh_.cut(), problem, solution, mesh_.reference(problem))};
  adapted.rounds[0].estimate = std::move(estimate);
  adapted.solution = std::move(solution);
  adapted.bounds = keeps_bounds(options_) ? BoundsMode::enforce : BoundsMode::report;
  adapted.ending = ending();
  adapted.warnings = warnings();
  if (marching_.gives_checkpoints && record.time > 0 && record.time < timeline_.end())
    output.checkpoint = checkpoint();
  charge(log_.seconds.measure);
  adapted.seconds = log_.seconds;
  marching_.on_output(std::move(output));
  clock_.lap();
}

}  // namespace anisotet
