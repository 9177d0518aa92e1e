#include "transient/step_solver.hpp"

#include "anisotet/error.hpp"
#include "discrete/pointwise/point_equations.hpp"
#include "discrete/steady_wells.hpp"
#include "estimate/estimator.hpp"
#include "mesh/share.hpp"
#include "transient/ledger.hpp"
#include "transient/output.hpp"
#include "transient/tuning.hpp"

namespace anisotet {

void RunInTime::pose(std::size_t number, const std::vector<Control>& controls) {
  const double change = timeline.changes[number];
  apply_controls(timeline.schedules, change, controls, problem);
  apply_controls(timeline, controls, goals);
  period = {just_before(timeline.end_of_period(number)),
            timeline.drifts ? kInfinity : just_after(change)};
}

StepSolver::StepSolver(const Mesh& mesh, RunInTime& run, const State* state, double first_end)
    : mesh_(mesh), run_(run), time_(state ? state->time : 0) {
  // Data may be singular at the start, but the capacity must be that of the state's time.
  prepare(state && run.problem.traits().matrix_varies ? just_before(time_) : first_end);
  if (state) {
    take_over(*state);
    start_content_ = equations().content(start_.u);
    return;
  }
  if (const auto& initial = run.timeline.initial) {
    start_ = project_initial(equations(), *initial, richer_system(), keeps_bounds(run.options));
    fill_wells();
    limit_laws(start_.range);
    fit_to_wells(equations().system, start_.u);
  } else {
    take_over(steady_state());
  }
  start_content_ = initial_content(first_end);
}

void StepSolver::fill_wells() {
  const System& system = equations().system;
  for (const Schedule& well : run_.timeline.schedules) {
    if (!well.own_initial) continue;
    start_.range.widen({well.own_initial, well.own_initial, {}, {}});
    for (const auto& [tag, node] : system.drain_nodes) {
      if (well.outlet.lines.contains(tag)) start_.u[node] = *well.own_initial;
    }
  }
}

double StepSolver::initial_content(double first_end) const {
  const auto varies = [](const auto& entry) { return entry.second.storage.varies.in_time; };
  Problem early = run_.problem;
  // Where the storage has no value at the start, that of the first step stands for it.
  const auto sample = [&] {
    for (auto& [region, law] : early.materials) law.storage.set_time(just_after_start(first_end));
    const TetMass all(mesh_, early, &Law::storage, rule_of_degree<4>(5), 1);
  };

  if (std::ranges::none_of(early.materials, varies) || early.traits().stores_by_u ||
      fault_in(team_of(mesh_), sample))
    return equations().content(start_.u);
  const System& system = equations().system;
  try {
    const Laplacian mass = Capacity(mesh_, early, system.space.order()).matrix(system);
    return sum_over(system.halo, mass.size(),
                    [&](std::size_t v) { return mass.leak[v] * start_.u[v]; });
  } catch (const InputError&) {
    return equations().content(start_.u);  // All ranks have found that nothing stores yet.
  }
}

State StepSolver::steady_state() const {
  Problem steady = run_.problem;
  steady.is_in_time = false;
  SolverOptions options = solver_options(run_.options);
  options.progress = run_.context.progress;
  try {
    steady.set_time(0);
    SteadyWells wells(run_.timeline.schedules, 1e-6);
    std::optional<DiffusionSolver> made;
    while (wells.adjust(made.emplace(mesh_, steady, options).solve({}, keeps_bounds(run_.options)),
                        steady))
      continue;
    DiffusionSolver& solver = *made;
    const std::vector<Goal> no_goals;
    std::optional<Estimator> estimator;
    std::vector<double> error;
    std::optional<MeshFunction> function;
    if (run_.estimates()) {
      error = estimator.emplace(solver, no_goals).error_of_solution();
      function.emplace(mesh_, estimator->richer_solution().space(), error);
    }
    limit_laws(solver.equations().pointwise ? solver.equations().pointwise->bounds()
                                            : ValueBounds{});
    State state = state_of(solver.system(), solver.values().u, equations().mass().leak, function,
                           contents_of(solver.values().u));
    ValueRange all = state.range;
    for (const double value : state.drains) all.note(value);
    state.bounds = {all.lowest, all.highest, {}, {}};
    return state;
  } catch (const InputError& error) {
    throw InputError(std::string("in the steady state at t = 0, ") + error.what());
  }
}

void StepSolver::limit_laws(const ValueBounds& bounds) const {
  if (const auto& pointwise = equations().pointwise) pointwise->find_bounds(&bounds);
}

std::vector<double> StepSolver::contents_of(std::span<const double> u) const {
  return equations().pointwise ? equations().pointwise->contents(u) : std::vector<double>();
}

double StepSolver::storage_drift() const { return largest_size(factors_, team_of(mesh_), 1); }

void StepSolver::prepare(double time) {
  judge_.reset();
  stepper_.reset();
  stepper_ = std::make_unique<Stepper>(mesh_, run_.problem, factors_, run_.context,
                                       run_.options.order, time, run_.period);
  judge_ = std::make_unique<StepJudge>(*stepper_, run_.timeline, run_.goals, run_.options.progress);
}

void StepSolver::begin_period(double first_end) {
  prepare(first_end);
  fit_to_wells(equations().system, start_.u);
  if (const System* richer = richer_system()) start_.error_loads.resize(richer->size());
  slope_.clear();
}

void StepSolver::take_over(const State& state) {
  const Transfer transfer(state, mesh_);
  factors_ = transfer.capacity_factors(equations());
  if (team_of(mesh_).any(!factors_.empty())) stepper_->rebuild(factors_);
  limit_laws(state.bounds);
  start_ = transfer.project(
      equations(), richer_system(),
      keeps_bounds(run_.options) && !carries_plain_steps(run_.problem, run_.options));
  start_.range = state.bounds;
  if (richer_system()) std::ranges::copy_backward(state.drain_errors, start_.error_loads.end());
  fit_to_wells(equations().system, start_.u);
  is_fresh_ = true;
}

std::vector<double> StepSolver::advance_by_halves(double accuracy, Step& step) {
  const double half = step.length() / 2;
  step.halves = step.whole = {FineValues::of(start_.u), slope_, {}, start_.range};
  stepper_->step(time_, half, accuracy, step.halves);
  step.whole.slope = step.halves.slope;
  std::vector<double> early = step.halves.values.u;
  stepper_->step(time_ + half, half, accuracy, step.halves);
  return early;
}

Step StepSolver::take_halves(double end, double accuracy) {
  Step step{time_, end, {}, {}};
  advance_by_halves(accuracy, step);
  return step;
}

Step StepSolver::take_step(double end, double accuracy) {
  Step step{time_, end, {}, {}};
  const double length = step.length();
  const bool is_pointwise = equations().pointwise != nullptr;
  if (is_pointwise) accuracy *= tuning::kLooserPointwise;
  std::vector<double> early = advance_by_halves(accuracy, step);
  // The parabola through the ends of the halves.
  constexpr double kAt = 2 * Stepper::kFirstStage;
  for (std::size_t v = 0; v < early.size() && is_pointwise; ++v)
    early[v] = start_.u[v] + kAt * (2 - kAt) * (early[v] - start_.u[v]) +
               kAt * (kAt - 1) / 2 * (step.halves.values.u[v] - start_.u[v]);
  if (is_pointwise) step.whole.bounds = step.halves.bounds;
  stepper_->step(time_, length, tuning::kLooserWhole * accuracy, step.whole,
                 is_pointwise ? Stepper::Guesses{early, step.halves.values.u} : Stepper::Guesses{});
  // From this step's own ends, so that whatever a transfer or a correction loses still shows.
  if (run_.problem.traits().matrix_varies)
    step.gain_by_storage =
        equations().content(step.halves.values.u) - start_content_ - step.halves.stored;
  return step;
}

void StepSolver::stand_on(const Step& step, const StepError& error) {
  is_fresh_ = false;
  has_stood_ = true;
  time_ = step.end;
  start_ = {step.carried, step.halves.bounds,
            error.total ? judge_->loads_after(error) : std::vector<double>()};
  slope_ = step.halves.slope;
  error_ = error.error;
  held_ = equations().mass().leak;
  contents_ = contents_of(start_.u);
  start_content_ =
      equations().pointwise ? team_of(mesh_).sum(sum_of(contents_)) : equations().content(start_.u);
}

std::optional<State> StepSolver::state() {
  if (!has_stood_) return {};
  std::optional<MeshFunction> error;
  if (const System* richer = richer_system()) error.emplace(mesh_, richer->space, error_);
  State state = state_of(equations().system, start_.u, held_, error, contents_);
  state.time = time_;
  state.bounds = start_.range;
  if (error)
    state.drain_errors.assign(start_.error_loads.end() - std::ssize(state.drains),
                              start_.error_loads.end());
  return state;
}

}  // namespace anisotet
