#include "transient/time_stage.hpp"

#include <fmt/format.h>
#include "adapt/error_metric.hpp"
#include "adapt/surface_sizes.hpp"
#include "discrete/barriers.hpp"
#include "discrete/outflows.hpp"
#include "discrete/pointwise/newton.hpp"
#include "discrete/pointwise/point_terms.hpp"
#include "discrete/tuning.hpp"
#include "transient/tuning.hpp"

namespace anisotet {

namespace {

AdaptiveMesh mesh_to_start_on(const RunInTime& run, const AdaptiveMesh& first,
                              const std::optional<Checkpoint>& resume) {
  if (!resume) return first;
  return {resume->state.mesh, run.problem, run.options, remeshes(run.options)};
}

}  // namespace

TimeStage::TimeStage(RunInTime& run, const Outlook& outlook, AdaptiveMesh& first, double strictness,
                     MarchOptions& marching)
    : run_(run),
      timeline_(run.timeline),
      options_(run.options),
      outlook_(outlook),

      log_(marching.log),
      first_(first),
      mesh_(mesh_to_start_on(run, first, marching.resume)),
      recorder_(run, mesh_, marching),
      ledger_(timeline_, options_),
      lengths_(timeline_, 0) {
  if (std::optional<Checkpoint> from = std::exchange(marching.resume, {})) {
    resume(std::move(*from));
    return;
  }
  carried_.strictness = strictness;
  pose_period(0);
  make_solver(lengths_.next_end(0, timeline_.end_of_period(0)));
}

void TimeStage::resume(Checkpoint checkpoint) {
  carried_ = std::move(checkpoint.carried);
  ledger_.account = std::move(checkpoint.account);
  time_ = checkpoint.state.time;
  if (auto cut = cut_at_barriers(checkpoint.state.mesh, run_.problem))
    checkpoint.state.mesh = std::move(cut->mesh);
  state_ = std::move(checkpoint.state);
  pose_period(std::ranges::lower_bound(timeline_.changes, time_) - timeline_.changes.begin() - 1);
  lengths_.want(checkpoint.step_length);
  make_solver(time_);
}

void TimeStage::pose_period(std::size_t period) {
  period_ = period;
  const double change = timeline_.changes[period];
  switches_ = switches_after(timeline_.schedules, change);
  run_.pose(period, acting_controls(switches_));
  lengths_ = StepLengths(timeline_, change);
}

bool TimeStage::switches_wells() {
  const Step& step = trial_.step;
  const std::map<int, double> values =
      well_values_of(solver_->equations().system, step.halves.values.u);
  std::vector<WellSwitch> after = switches_;
  bool any = false;
  for (int w = 0; w < std::ssize(after); ++w)
    any |= after[w].review(timeline_.schedules[w].outlet.rate(step.halves.rates),
                           values.contains(w) ? values.at(w) : 0);
  if (!any) return false;
  ++log_.rejected_steps;
  is_timed_ = false;
  const double age = step.end - timeline_.changes[period_];
  const bool is_found =
      follows_change() ||
      step.length() <= options_.tolerance.value_or(tuning::kToleranceOfSteps) * age;
  // A mesh and a step that are too coarse might otherwise switch a well to and fro for ever.
  if (switches_now_ >= 3 * after.size()) return false;
  if (!is_found && lengths_.shorten(step.length(), tuning::kExcessOfFailure)) return true;
  ++switches_now_;
  switches_ = std::move(after);
  run_.pose(period_, acting_controls(switches_));
  solver_->begin_period(step.end);
  return true;
}

void TimeStage::make_solver(double first_end) {
  solver_ = std::make_unique<StepSolver>(mesh_.cut(), run_, state_ ? &*state_ : nullptr, first_end);
}

Allowance TimeStage::allowance() const {
  return {timeline_, carried_.strictness * options_.tolerance.value_or(tuning::kToleranceOfSteps)};
}

/// A stop need not be met exactly, so it leaves no sliver of a step beside a time that must be.
double TimeStage::target() const {
  constexpr double kNear = 1e-9;
  const double required = std::min(timeline_.end_of_period(period_),
                                   *std::ranges::upper_bound(timeline_.outputs, time_));
  const double stop = timeline_.stop_after(time_ * (1 + kNear));
  return stop < required * (1 - kNear) ? stop : required;
}

/// Whether the trial was too long, and a shorter one can be taken.
bool TimeStage::shortens() {
  const bool is_too_long =
      !is_timed_ && time_excess_ > (solver_->is_fresh() ? tuning::kFreshExcess : 1);
  if (!is_too_long || !lengths_.shorten(trial_.step.length(), time_excess_)) return false;
  ++log_.rejected_steps;
  return true;
}

Step TimeStage::take_step() {
  double& smoothing = run_.context.smoothing;
  if (run_.problem.traits().jumps_in_u)
    smoothing = std::max(smoothing, run_.context.least_smoothing);
  for (int failures = 0;; ++log_.rejected_steps) {
    const double end = lengths_.next_end(time_, target());
    const auto shortens = [&] {
      is_timed_ = false;
      return lengths_.shorten(end - time_, tuning::kExcessOfFailure);
    };
    try {
      return solver_->take_step(end, allowance().of_solves());
    } catch (const NoSolution& failure) {
      // Laws that are too sharp for the mesh are so in any step.
      const double wider =
          std::max(tuning::kSmoothingStep * smoothing, run_.context.least_smoothing);
      const bool smooths = (++failures > tuning::kFailuresBeforeSmoothing || smoothing > 0) &&
                           wider <= tuning::kMostSmoothing;
      if (smooths) smoothing = wider;
      if (smooths || shortens()) continue;
      const auto [lowest, highest] = value_range(solver_->equations().system, solver_->start().u);
      throw NoSolution(
          fmt::format("the run got to t = {:.6g}, where u is between {:.6g} and {:.6g}. Even in a "
                      "step of {:.3g} from there, {}. "
                      "The solution may grow without limit, as in a thermal runaway",
                      time_, lowest, highest, end - time_, failure.what()));
    } catch (const LawFault&) {
      // A long step may have led a law to a u that the solution never has.
      if (!run_.problem.traits().is_nonlinear || !shortens()) throw;
    }
  }
}

void TimeStage::solve() {
  if (time_ == timeline_.end_of_period(period_)) {
    switches_now_ = 0;
    pose_period(period_ + 1);
    solver_->begin_period(lengths_.next_end(time_, timeline_.end_of_period(period_)));
  }
  auto& [step, solution, error, errors_of_elements, hides_peak, shape] = trial_;
  // On a mesh that is too coarse for what follows a change, no length seems short enough. So there
  // the mesh is seen to first.
  do {
    notify(options_.progress, "step", 0);
    trial_ = {};
    do step = take_step();
    while (switches_wells());
    charge(log_.seconds.solve);
    solution = ledger_.settle(solver_->equations(), step);
    charge(log_.seconds.repair);
    error = solver_->judge().judge_time(step, carried_.scales, outlook_);
    if (!is_timed_) time_excess_ = allowance().excess_in_time(step, error, carried_.last_space);
  } while (!follows_change() && shortens());
  is_timed_ = !follows_change();
  // Each new mesh shows the peaks that stay where they are.
  hides_peak = sharp_variation(run_.problem).in_time && mesh_.hides_peak(problem_of_trial());
  // A layer that has yet to spread moves with its wall, so only the outputs are weighed by energy.
  const bool is_output = std::ranges::binary_search(timeline_.outputs, step.end);
  shape = shape_error(mesh_.cut(), run_.problem, is_output ? &solution : nullptr);
  if (run_.estimates())
    solver_->judge().judge_space(step, solver_->start().error_loads, solution, error);
  if (is_output) shape = as_it_counts(std::move(shape), run_.problem, error.total);
  charge(log_.seconds.estimate);
}

Problem TimeStage::problem_of_trial() const {
  Problem problem = solver_->equations().problem;
  if (!is_first()) problem.initial.reset();
  return problem;
}

Finding TimeStage::finding() {
  const Step& step = trial_.step;
  Shares excess = allowance().excess_in_space(step, trial_.error);
  excess.field =
      std::max(excess.field, excess_of_shape(trial_.shape, options_) / carried_.strictness);
  // Only a finer mesh lets the laws be smoothed less.
  const double relaxation =
      std::ranges::binary_search(timeline_.outputs, step.end) ? 1 : tuning::kMostSpaceRelaxation;
  excess.field = std::max(excess.field, tuning::kExcessOfSmoothing * run_.context.smoothing /
                                            options_.tolerance.value_or(1) / relaxation);
  if (trial_.hides_peak) excess.field = std::max(excess.field, tuning::kExcessOfHiddenPeak);
  return {.excess = excess,
          .is_of_norm = run_.goals.empty(),
          .is_unresolved =
              run_.problem.has_front ||
              trial_.error.space.field > tuning::kUnresolved * trial_.error.scales.field_weight,
          .is_early = step.end - timeline_.changes[period_] <
                      timeline_.earliest_after(timeline_.changes[period_]),
          .precedes_change = step.end >= run_.period.latest};
}

const std::vector<double>& TimeStage::element_errors(const Shares& weights) {
  if (!trial_.element_errors)
    trial_.element_errors = solver_->judge().element_errors(trial_.error, weights);
  return *trial_.element_errors;
}

double TimeStage::unevenness(const Shares& weights) {
  return anisotet::unevenness(mesh_.whole(), element_errors(weights), options_.order);
}

void TimeStage::remesh(const MeshOrder& order, const Shares& weights) {
  const double end = trial_.step.end;
  if (end > time_) ++log_.rejected_steps;
  const Problem problem = problem_of_trial();
  const MeshFunction richer(mesh_.cut(), solver_->judge().space().system().space,
                            trial_.error.richer);
  MetricField metric = error_metric({mesh_.whole(), problem, richer, element_errors(weights)},
                                    options_, order.elements);
  ShapeError shape = trial_.shape;
  shape.share = shape.of_doubt + (shape.share - shape.of_doubt) / carried_.strictness;
  if (std::optional<State> newer = solver_->state()) state_ = std::move(newer);
  trial_ = {};
  solver_.reset();
  charge(log_.seconds.metric);
  mesh_.remesh(problem, std::move(metric), order, shape);
  ++log_.remeshings;
  double& smoothing = run_.context.smoothing;
  smoothing = smoothing > run_.context.least_smoothing ? smoothing / tuning::kSmoothingStep : 0;
  charge(log_.seconds.remesh);
  make_solver(end);
  charge(log_.seconds.transfer);
}

void TimeStage::open_ledger() {
  if (chooses_count(options_)) first_ = AdaptiveMesh(mesh_);
  Solution solution;
  log_.start =
      ledger_.open(solver_->equations(), solver_->start(), solver_->start_content(), solution);
  if (timeline_.outputs[0] == 0)
    recorder_.give(
        {solver_->equations(), log_.start, std::move(solution), {}, {}, trial_.step.end});
}

StepRecord& TimeStage::book_step() {
  const Equations& equations = solver_->equations();
  StepRecord record =
      ledger_.book(equations, trial_.step, equations.content(trial_.step.u), trial_.solution);
  record.average = ledger_.average_of(equations, trial_.solution);
  record.points = solver_->judge().point_values(trial_.solution);
  log_.storage_drift = std::max(log_.storage_drift, solver_->storage_drift());
  recorder_.note_mesh(record.time);
  recorder_.note_tables(record.time, solver_->equations().problem, trial_.solution);
  if (std::optional<ErrorEstimate>& total = trial_.error.total) {
    total->add_share(log_.storage_drift + timeline_.error_of_drift + run_.context.smoothing);
    book_errors(run_.goals, *total, log_.steps.empty() ? log_.start : log_.steps.back(), record);
  }
  return log_.steps.emplace_back(std::move(record));
}

void TimeStage::extend(Trail& trail) const {
  if (is_first()) {
    trail = {{}, options_.order, allowance().of_solves(), timeline_.changes};
    trail.changes.push_back(timeline_.end());
  }
  if (is_first() || solver_->is_fresh()) trail.legs.push_back({mesh_.whole()});
  trail.legs.back().steps.push_back({trial_.step.end, period_, switches_, run_.context.smoothing});
}

Stage::Outcome TimeStage::conclude(Ending ending_of_meshes) {
  if (shortens()) return Outcome::again;
  auto& [step, solution, error, errors_of_elements, hides_peak, shape] = trial_;
  if (!solver_->is_fresh() || time_excess_ < 1)
    lengths_.follow(step.end, step.length(), time_excess_);
  if (ending_of_meshes != Ending::tolerance) carried_.ending = ending_of_meshes;
  if (is_first()) open_ledger();
  if (options_.trail) extend(*options_.trail);
  const StepRecord& record = book_step();
  carried_.scales = error.scales;
  carried_.last_space = error.space;
  solver_->stand_on(step, error);
  state_.reset();
  switches_now_ = 0;
  time_ = step.end;
  is_timed_ = false;
  if (std::ranges::binary_search(timeline_.outputs, time_)) {
    if (recorder_.calls_for_restart(error)) {
      missed_by_ = record.error;
      return Outcome::finished;
    }
    recorder_.note_locking(error);
    const auto state = [&] {
      return Checkpoint{solver_->state().value_or(State{}), {}, ledger_.account, lengths_.wanted()};
    };
    recorder_.give({solver_->equations(), record, std::move(solution), error.total, state});
  }
  charge(log_.seconds.measure);
  return time_ == timeline_.end() ? Outcome::finished : Outcome::next;
}

}  // namespace anisotet
