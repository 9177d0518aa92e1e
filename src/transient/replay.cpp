#include "transient/replay.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

#include "adapt/adaptive_mesh.hpp"
#include "discrete/solver.hpp"
#include "discrete/steady_wells.hpp"
#include "transient/ledger.hpp"
#include "transient/method.hpp"
#include "transient/output.hpp"
#include "transient/tuning.hpp"

namespace anisotet {
namespace {

WellState state_of_well(const Control& control, double rate, double value,
                        const Substitution& variable) {
  return {control.value ? rate : control.rate, variable.at_datum(control.value.value_or(value)), 0,
          0, !control.value};
}

StepRecord replay_steady(const Trail& trail, Problem problem, const AdaptOptions& options) {
  constexpr double kAccuracy = 1e-9;
  SteadyWells wells(options.wells, kAccuracy);
  if (!options.wells.empty()) apply_controls(options.wells, 0, wells.controls(), problem);
  const AdaptiveMesh kept = AdaptiveMesh::kept(trail.legs[0].mesh, problem, options);
  const Mesh& mesh = kept.cut();
  SolverOptions solving = solver_options(options);
  solving.tolerance = kAccuracy;
  solving.enforce = keeps_bounds(options) && (options.lower || options.upper);
  const bool has_guess = !team_of(mesh).any(trail.guess.size() != mesh.points.size());
  Solution solution;
  do
    solution = solve_diffusion(
        mesh, problem, std::span(trail.guess).first(has_guess ? mesh.points.size() : 0), solving);
  while (wells.adjust(solution, problem));

  StepRecord record{.rates = solution.balance};
  for (int w = 0; w < std::ssize(options.wells); ++w) {
    const Schedule& well = options.wells[w];
    Control control = control_in(problem, well.outlet);
    const double rate = well.outlet.rate(record.rates);
    const double value = control.value ? *control.value : solution.well_values.at(w);
    if (control.value) control.value = value - well.further_drop(rate);
    record.wells.push_back(
        state_of_well(control, rate, value - well.further_drop(rate), problem.variable));
  }
  const Locator locator(mesh);
  const MeshFunction u = solution.on(mesh);
  for (const Goal& goal : options.goals) {
    if (goal.points.size() != 1) continue;
    const std::optional<Location> at = locate_probe(mesh, locator, goal.points)[0];
    const auto read = [&](const Location& own) { return u.value(own.tet, own.weights); };
    record.points.push_back(
        at ? problem.variable.shown(goal.points[0].z, read_at(mesh, {*at}, read)[0])
           : std::numeric_limits<double>::quiet_NaN());
  }
  return record;
}

StepRecord record_of_row(const RunInTime& run, const ReducedRow& row) {
  StepRecord record{.time = row.time,
                    .last_change = row.last_change,
                    .rates = row.rates,
                    .totals = row.totals,
                    .points = points_of(run, row)};
  for (std::size_t g = 0; g < run.goals.size(); ++g) {
    if (run.goals[g].group != kWellGroup) continue;
    const int w = run.goals[g].well;
    const Outlet& outlet = run.timeline.schedules[w].outlet;
    record.wells
        .emplace_back(state_of_well(row.controls[w], outlet.rate(row.rates), row.goals[g][0],
                                    run.problem.variable))
        .total = outlet.rate(row.totals);
  }
  return record;
}

std::vector<StepRecord> replay_on_one_mesh(const Trail& trail, const Method& method,
                                           RunInTime& run) {
  const AdaptiveMesh mesh = AdaptiveMesh::kept(trail.legs[0].mesh, run.problem, run.options);
  const std::unique_ptr<Responses> responses = method.responses_on(mesh.cut(), run);
  responses->drop();
  for (const double age : responses->ages()) {
    for (std::size_t input = 0; input < responses->inputs(); ++input) {
      const double accuracy = tuning::kShapeReduction * trail.accuracy;
      responses->keep(responses->step_to(age, input, accuracy), nullptr);
    }
    responses->enrich(age, tuning::kTighterShapesOnTrail * tuning::kShareOfShapes * trail.accuracy);
  }
  std::vector<StepRecord> records;
  responses->solve(
      trail.accuracy, [](double) {},
      [&](const ReducedRow& row) { records.push_back(record_of_row(run, row)); });
  return records;
}

/// The steps of a period stretch with it.
double end_of(const Trail::Step& step, const Trail& trail, const Timeline& timeline) {
  const double start = trail.changes[step.period], end = trail.changes[step.period + 1];
  const double own_start = timeline.changes[step.period],
               own_end = timeline.end_of_period(step.period);
  if (start == own_start && end == own_end) return step.end;
  return std::lerp(own_start, own_end, (step.end - start) / (end - start));
}

/// Returns the wells' controls.
std::vector<Control> pose_step(const Trail::Step& step, RunInTime& run) {
  const Timeline& timeline = run.timeline;
  std::vector<WellSwitch> switches =
      switches_after(timeline.schedules, timeline.changes[step.period]);
  for (std::size_t w = 0; w < switches.size(); ++w) switches[w].follow(step.switches[w]);
  std::vector<Control> controls = acting_controls(switches);
  run.pose(step.period, controls);
  run.context.smoothing = step.smoothing;
  return controls;
}

std::vector<StepRecord> replay_steps(const Trail& trail, RunInTime& run) {
  Ledger ledger(run.timeline, run.options);
  std::vector<StepRecord> records;
  std::optional<State> state;
  std::pair<std::size_t, std::vector<Control>> posed{0, pose_step(trail.legs[0].steps[0], run)};
  for (const Trail::Leg& leg : trail.legs) {
    const AdaptiveMesh mesh = AdaptiveMesh::kept(leg.mesh, run.problem, run.options);
    std::unique_ptr<StepSolver> solver;
    for (const Trail::Step& planned : leg.steps) {
      const double end = end_of(planned, trail, run.timeline);
      const auto before = std::exchange(posed, {planned.period, pose_step(planned, run)});
      if (!solver) {
        solver = std::make_unique<StepSolver>(mesh.cut(), run, state ? &*state : nullptr, end);
      } else if (before != posed) {
        solver->begin_period(end);
      }
      Step step = solver->take_halves(end, tuning::kTighterOnTrail * trail.accuracy);
      Solution solution = ledger.settle(solver->equations(), step);
      records.push_back(ledger.book(solver->equations(), step, 0, solution));
      records.back().points = solver->judge().point_values(solution);
      solver->stand_on(step, {});
    }
    state = solver->state();
  }
  return records;
}

}  // namespace

std::vector<StepRecord> replay(const Trail& trail, const Problem& problem,
                               const std::optional<Timeline>& timeline, AdaptOptions options,
                               Choices& choices) {
  options.estimate = false;
  options.iterations = 0;
  if (!timeline) return {replay_steady(trail, problem, options)};
  const Method method(problem, *timeline);
  RunInTime run = method.run_of(problem, *timeline, options);
  run.choices = &choices;
  return method.has_one_mesh() && trail.changes.empty() ? replay_on_one_mesh(trail, method, run)
                                                        : replay_steps(trail, run);
}

}  // namespace anisotet
