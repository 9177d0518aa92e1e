#include "transient/recorder.hpp"

#include <fmt/format.h>

#include "core/format.hpp"
#include "discrete/pointwise/newton.hpp"
#include "discrete/principle.hpp"
#include "estimate/scales.hpp"
#include "model/table_limits.hpp"
#include "transient/tuning.hpp"

namespace anisotet {

void apply_controls(const Timeline& timeline, const std::vector<Control>& controls,
                    std::vector<Goal>& goals) {
  pose_well_goals(timeline.schedules, controls, goals);
  // From a steady state, a well is counted from the mean of u, as a probe is.
  for (Goal& goal : goals) {
    if (goal.group == kWellGroup && timeline.initial)
      goal.level = timeline.schedules[goal.well].initial;
  }
}

void Recorder::note_mesh(double time) {
  for (const auto& [kind, warning] : mesh_.warnings(run_.problem))
    carried.mesh_warnings.try_emplace(kind, fmt::format("first at t = {:.6g}, {}", time, warning));
}

void Recorder::note_tables(double time, const Problem& problem, const Solution& solution) {
  if (const auto warning =
          warning_of_tables(mesh_.cut(), problem, solution.u, solution.verdict.bounds.range()))
    carried.mesh_warnings.try_emplace(AdaptiveMesh::Fault::beyond_table,
                                      fmt::format("first at t = {:.6g}, {}", time, *warning));
}

bool Recorder::misses(const StepError& error) const {
  return error.total && error.total->worst > run_.options.tolerance.value_or(kInfinity);
}

bool Recorder::calls_for_restart(const StepError& error) {
  carried.is_too_early |= 2 * error.of_lag > run_.options.tolerance.value_or(kInfinity);
  return misses(error) && ending() == Ending::tolerance && log_.restarts < tuning::kMostRestarts;
}

void Recorder::note_locking(const StepError& error) {
  if (error.total && error.total->locked && misses(error)) carried.ending = Ending::locking;
}

Ending Recorder::ending() const {
  if (2 * log_.storage_drift > run_.options.tolerance.value_or(kInfinity)) return Ending::storage;
  return carried.is_too_early ? Ending::too_early : carried.ending;
}

std::vector<std::string> Recorder::warnings() const {
  std::vector<std::string> all;
  all.reserve(carried.mesh_warnings.size() + 1);
  for (const auto& [kind, warning] : carried.mesh_warnings) all.push_back(warning);
  if (const auto smoothed = smoothing_warning(run_.context.work, run_.context.least_smoothing))
    all.push_back(*smoothed);
  if (log_.storage_drift <
      tuning::kNotableDrift * run_.options.tolerance.value_or(tuning::kToleranceOfSteps))
    return all;
  all.push_back(fmt::format(
      "the meshes differ by up to {} in their whole storage, so each was scaled to the first "
      "one's to keep the content, and the stated errors include that; give each side of a jump "
      "in the storage a [[material]] of its own",
      percentage(log_.storage_drift)));
  return all;
}

Checkpoint Recorder::completed(Checkpoint checkpoint) const {
  checkpoint.carried = carried;
  std::vector<Field> fields = std::move(checkpoint.state.mesh.cell_fields);
  checkpoint.state.mesh = mesh_.whole();
  checkpoint.state.mesh.cell_fields = std::move(fields);
  return checkpoint;
}

void Recorder::give(Moment&& moment) {
  auto& [equations, record, solution, estimate, state, first_end, own_problem] = moment;
  count_positive_couplings(equations, solution.verdict, nullptr);
  solution.work = run_.context.work;
  Output output{{},         own_problem ? *own_problem : equations.problem,
                run_.goals, carried.outputs_given++,
                record,     &log_};
  const Problem& problem = output.problem;
  if (output.problem.exact)
    output.problem.exact->set_time(record.time == 0 ? just_after_start(first_end) : record.time);
  Adapted& adapted = output.adapted = mesh_.result(problem);
  adapted.rounds = {measure_solution(mesh_.cut(), problem, solution, mesh_.reference(problem))};
  mesh_.add_hidden_error(estimate);
  show_errors(run_.goals, problem.variable, estimate);
  adapted.rounds[0].estimate = std::move(estimate);
  adapted.solution = std::move(solution);
  adapted.bounds = keeps_bounds(run_.options) ? BoundsMode::enforce : BoundsMode::report;
  adapted.ending = ending();
  adapted.warnings = warnings();
  for (const auto& [kind, warning] : carried.mesh_warnings)
    adapted.estimate_holds &= !AdaptiveMesh::voids_estimate(kind);
  if (marching_.gives_checkpoints && record.time > 0 && record.time < run_.timeline.end())
    output.checkpoint = completed(state());
  charge(log_.seconds.measure);
  adapted.seconds = log_.seconds;
  marching_.on_output(std::move(output));
  clock_.lap();
}

}  // namespace anisotet
