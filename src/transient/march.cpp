#include "transient/march.hpp"

#include "core/format.hpp"
#include "discrete/principle.hpp"
#include "transient/allowance.hpp"
#include "transient/mesh_control.hpp"
#include "transient/step_lengths.hpp"
#include "transient/workbench.hpp"

namespace anisotet {
namespace {

constexpr double kToleranceOfSteps = 0.01;
/// What a transfer stirs up is an error of the mesh, which no shorter step would mend.
constexpr double kFreshExcess = 4;
/// A relative error beyond this is that of a layer far thinner than the elements.
constexpr double kUnresolved = 0.3;
constexpr int kMostRestarts = 2;
/// Of the tolerance.
constexpr double kNotableDrift = 0.1;

/// One run from the start, which may be given up for a stricter one.
class Attempt {
 public:
  Attempt(Setting& setting, const Outlook& outlook, std::shared_ptr<const Grid>& first_grid,
          double strictness, Course& course, const OutputListener& on_output)
      : setting_(setting),
        outlook_(outlook),
        timeline_(setting.timeline),
        options_(setting.options),
        first_grid_(first_grid),
        allowance_(timeline_, strictness * options_.tolerance.value_or(kToleranceOfSteps)),
        course_(course),
        on_output_(on_output),
        control_(options_),
        ledger_(timeline_, options_) {}

  /// Returns the error at the output where it has given up, if it has.
  std::optional<double> run() {
    for (std::size_t k = 0; k < timeline_.changes.size(); ++k) {
      const double end = timeline_.end_of_period(k);
      StepLengths lengths(timeline_, footing_.time);
      begin_period(end, lengths);
      while (footing_.time < end) {
        const double output = *std::ranges::upper_bound(timeline_.outputs, footing_.time);
        advance(next_target(std::min(end, output)), lengths);
        if (missed_by_) return missed_by_;
      }
    }
    return {};
  }

 private:
  void charge(double& phase) { phase += clock_.lap(); }

  /// A stop need not be met exactly, so it leaves no sliver of a step beside a time that must be.
  double next_target(double required) const {
    constexpr double kNear = 1e-9;
    const double stop = timeline_.stop_after(footing_.time * (1 + kNear));
    return stop < required * (1 - kNear) ? stop : required;
  }

  void begin_period(double end, const StepLengths& lengths) {
    last_change_ = footing_.time;
    apply_schedules(timeline_, last_change_, setting_.problem);
    for (Goal& goal : setting_.goals) {
      if (goal.group != kWellGroup) continue;
      const Schedule& schedule = timeline_.schedules[goal.well];
      const bool has_rate = !schedule.after(last_change_).value;
      goal.kind = has_rate ? Goal::Kind::well_value : Goal::Kind::rate;
      goal.outlet = has_rate ? Outlet{} : schedule.outlet;
    }
    setting_.latest = just_before(end);
    const double first_end = lengths.next_end(footing_.time, end);
    if (bench_) return bench_->begin_period(first_end);
    bench_.emplace(first_grid_, setting_, footing_, first_end);
  }

  /// Takes one step that stands.
  void advance(double target, StepLengths& lengths) {
    // On a mesh that is too coarse for what follows a change, no length seems short enough.
    const bool is_mesh_first = footing_.time == last_change_;
    for (bool is_timed = false;; ++course_.rejected_steps) {
      const double end = lengths.next_end(footing_.time, target);
      notify(options_.progress, "step", 0);
      Step step = bench_->take_step(footing_, end, allowance_.of_solves());
      charge(course_.seconds.solve);
      Solution solution = ledger_.settle(bench_->equations(), step);
      charge(course_.seconds.repair);
      StepError error = bench_->judge().judge_time(step, yardstick_, outlook_);
      if (!is_timed) time_excess_ = allowance_.excess_in_time(step, error, last_space_);
      const bool is_too_long = !is_timed && time_excess_ > (bench_->is_fresh() ? kFreshExcess : 1);
      if (!is_mesh_first && is_too_long && lengths.shorten(step.length, time_excess_)) continue;
      is_timed = !is_mesh_first;
      if (setting_.estimates())
        bench_->judge().judge_space(step, bench_->start().error_loads, solution, error);
      charge(course_.seconds.estimate);
      if (const auto next = judge_mesh(step, error, false)) {
        move_to(next, end);
        continue;
      }
      if (is_mesh_first && is_too_long && lengths.shorten(step.length, time_excess_)) continue;
      if (!bench_->is_fresh() || time_excess_ < 1) lengths.follow(end, step.length, time_excess_);
      return accept(std::move(step), std::move(solution), std::move(error));
    }
  }

  /// A new mesh, for this step or else for the next, if one pays.
  std::shared_ptr<const Grid> judge_mesh(const Step& step, const StepError& error, bool stands) {
    if (!error.total) return {};
    const Shares excess = allowance_.excess_in_space(step, error);
    std::vector<double> errors;
    const auto element_errors = [&]() -> const std::vector<double>& {
      if (errors.empty()) errors = bench_->judge().element_errors(error, control_.pressing(excess));
      return errors;
    };
    const Grid& grid = *bench_->grid();
    const bool is_early = step.end - last_change_ < timeline_.earliest;
    const bool is_unresolved = error.space.field > kUnresolved * error.yardstick.field_weight;
    const MeshControl::Finding finding{
        excess,         double(grid.mesh().tets.size()),
        !footing_.grid, is_early,
        is_unresolved,  [&] { return unevenness(grid.mesh(), element_errors(), options_.order); }};
    const auto count = stands ? control_.prepare(finding) : control_.retry(finding);
    if (!count || (stands && step.end >= setting_.latest)) return {};
    const MeshFunction richer(grid.mesh(), bench_->judge().space().system().space, error.richer);
    const ErrorSpread spread{grid.whole(), setting_.problem, richer, element_errors()};
    charge(course_.seconds.metric);
    auto next = std::make_shared<const Grid>(grid, spread, options_, *count);
    charge(course_.seconds.remesh);
    return next;
  }

  void move_to(std::shared_ptr<const Grid> grid, double first_end) {
    bench_.reset();
    bench_.emplace(std::move(grid), setting_, footing_, first_end);
    ++course_.remeshings;
    charge(course_.seconds.transfer);
  }

  void open_ledger() {
    first_grid_ = bench_->grid();
    Solution solution;
    course_.start =
        ledger_.open(bench_->equations(), bench_->start(), bench_->start_content(), solution);
    if (timeline_.outputs[0] == 0) give_output(course_.start, std::move(solution), {});
  }

  /// Of the mesh on which a step has stood. The first warning of each kind tells of them all.
  void note_mesh(double time) {
    course_.storage_drift = std::max(course_.storage_drift, bench_->storage_drift());
    for (const auto& [kind, warning] : bench_->grid()->warnings()) {
      if (!mesh_warnings_.contains(kind))
        mesh_warnings_[kind] = fmt::format("first at t = {:.6g}, {}", time, warning);
    }
  }

  Ending ending() const {
    if (2 * course_.storage_drift > options_.tolerance.value_or(kInfinity)) return Ending::storage;
    return is_too_early_ ? Ending::too_early : control_.ending();
  }

  std::vector<std::string> warnings() const {
    std::vector<std::string> all;
    all.reserve(mesh_warnings_.size() + 1);
    for (const auto& [kind, warning] : mesh_warnings_) all.push_back(warning);
    if (course_.storage_drift < kNotableDrift * options_.tolerance.value_or(kToleranceOfSteps))
      return all;
    all.push_back(fmt::format(
        "the meshes differ by up to {} in their whole storage, so each was scaled to the first "
        "one's to keep the content, and the stated errors include that; give each side of a jump "
        "in the storage a [[material]] of its own",
        percentage(course_.storage_drift)));
    return all;
  }

  void accept(Step step, Solution solution, StepError error) {
    const std::shared_ptr<const Grid> next = judge_mesh(step, error, true);
    if (!footing_.grid) open_ledger();
    StepRecord& record =
        course_.steps.emplace_back(ledger_.book(bench_->equations(), step, last_change_, solution));
    record.points = bench_->judge().point_values(solution);
    note_mesh(step.end);
    if (error.total) {
      error.total->add_share(course_.storage_drift);
      record.error = error.total->worst;
    }
    if (std::ranges::binary_search(timeline_.outputs, step.end)) {
      is_too_early_ |= 2 * error.of_lag > options_.tolerance.value_or(kInfinity);
      const bool can_do_better = chooses_count(options_) && ending() == Ending::tolerance &&
                                 course_.restarts < kMostRestarts;
      if (can_do_better && record.error > options_.tolerance) {
        missed_by_ = record.error;
        return;
      }
      give_output(record, std::move(solution), error.total);
    }
    yardstick_ = error.yardstick;
    last_space_ = error.space;
    footing_ = bench_->stand_on(std::move(step), std::move(error));
    charge(course_.seconds.measure);
    if (next) move_to(next, footing_.time);
  }

  void give_output(const StepRecord& record, Solution solution,
                   std::optional<ErrorEstimate> estimate) {
    count_positive_couplings(bench_->equations().system, solution.verdict, nullptr);
    solution.work = setting_.context.work;
    Adapted adapted = bench_->grid()->describe(setting_.problem, std::move(solution));
    adapted.rounds[0].estimate = std::move(estimate);
    adapted.bounds = keeps_bounds(options_) ? BoundsMode::enforce : BoundsMode::report;
    adapted.ending = ending();
    adapted.warnings = warnings();
    charge(course_.seconds.measure);
    on_output_({outputs_given_++, record, std::move(adapted), setting_.problem, setting_.goals},
               course_);
    clock_.lap();
  }

  Setting& setting_;
  const Outlook& outlook_;
  const Timeline& timeline_;
  const AdaptOptions& options_;
  std::shared_ptr<const Grid>& first_grid_;
  Allowance allowance_;
  Course& course_;
  const OutputListener& on_output_;
  MeshControl control_;
  Ledger ledger_;
  Footing footing_;
  std::optional<Workbench> bench_;
  Yardstick yardstick_;
  Shares last_space_;
  Grid::Warnings mesh_warnings_;
  double last_change_ = 0, time_excess_ = 0;
  bool is_too_early_ = false;
  std::size_t outputs_given_ = 0;
  std::optional<double> missed_by_;
  Stopwatch clock_;
};

}  // namespace

void march(Mesh mesh, const Problem& problem, const Timeline& timeline, const AdaptOptions& given,
           const OutputListener& on_output) {
  Course course;
  AdaptOptions options = given;
  if (!options.tolerance && options.elements == 0) options.elements = mesh.tets.size();
  const ShareDone share_done(timeline);
  // The bar shows the whole run, whatever phase reports.
  options.progress = [&](std::string_view, double) {
    const double time = course.steps.empty() ? 0 : course.steps.back().time;
    notify(given.progress, "time", share_done(time));
  };
  Setting setting{problem,
                  options.goals,
                  timeline,
                  options,
                  {options.preconditioner, kDefaultMaxIterations, options.progress}};
  auto grid = std::make_shared<const Grid>(std::move(mesh), problem, options);
  const Outlook outlook(grid->mesh(), problem, timeline, setting.context);
  for (double strictness = 1;; ++course.restarts) {
    course.steps.clear();
    course.storage_drift = 0;
    const std::optional<double> error =
        Attempt(setting, outlook, grid, strictness, course, on_output).run();
    if (!error) return notify(given.progress, "time", 1);
    strictness *= std::clamp(0.6 * options.tolerance.value_or(1) / *error, 0.25, 0.5);
  }
}

}  // namespace anisotet
