#include "adapt/steady_stage.hpp"

#include <fmt/format.h>
#include "adapt/bring_within_bounds.hpp"
#include "adapt/error_metric.hpp"
#include "adapt/loop.hpp"
#include "adapt/problem_metric.hpp"
#include "adapt/surface_sizes.hpp"
#include "core/memory.hpp"
#include "discrete/pointwise/newton.hpp"
#include "discrete/steady_wells.hpp"
#include "estimate/scales.hpp"
#include "model/table_limits.hpp"
#include "model/timeline.hpp"
#include "remeshing/transfer.hpp"

namespace anisotet {
namespace {

BoundsMode wanted_mode(const AdaptOptions& options) {
  const bool follows = remeshes(options) && follows_diffusion(options.metric);
  const BoundsMode usual = follows             ? BoundsMode::repair
                           : options.tolerance ? BoundsMode::enforce
                                               : BoundsMode::report;
  return options.bounds.value_or(usual);
}

BoundsMode bounds_mode(const Problem& problem, const AdaptOptions& options) {
  const BoundsMode mode = wanted_mode(options);
  // No mesh rids quadratic elements of their positive couplings, and repair knows only a fixed D.
  const bool can_repair =
      options.order == 1 && !problem.traits().is_pointwise() && !is_periodic(problem.periodic);
  return mode == BoundsMode::repair && !can_repair ? BoundsMode::enforce : mode;
}

/// The one stage of a steady case. Each mesh that it tries is a round, with figures of its own.
class SteadyStage final : public Stage {
 public:
  /// It raises the order in the options, and switches the wells in both.
  SteadyStage(Mesh mesh, Problem& problem, AdaptOptions& options, SteadyWells& wells)
      : problem_(problem),
        options_(options),
        wells_(wells),
        mode_(bounds_mode(problem, options)),
        solved_(
            {std::move(mesh), problem, options, remeshes(options) || mode_ == BoundsMode::repair},
            problem, options) {}

  Adapted result;

  void solve() override {
    // The user's own bounds may shape the solution, so the metric must see them at work.
    round_.is_enforced = mode_ == BoundsMode::enforce && (options_.lower || options_.upper);
    round_.is_draft = !round_.is_enforced && options_.order > 1 && chooses_count(options_);
    solved_.solve(std::exchange(guess_, {}), round_.is_enforced, round_.is_draft);
    settle_wells();
    charge(seconds_.solve);
  }

  void keep_bounds() override {
    if (std::exchange(round_.keeps_bounds, true)) return;
    if (mode_ == BoundsMode::repair) {
      round_.repairs = bring_within_bounds(solved_);
      if (round_.repairs > 0) round_.estimate.reset();
      // A tolerance promises the bounds, unless the user has asked for repair and nothing else.
      const bool failed = solved_.solution.verdict.kind == Verdict::Kind::violated;
      if (failed && options_.tolerance && !options_.bounds) mode_ = BoundsMode::enforce;
    }
    if (round_.is_draft || (mode_ == BoundsMode::enforce && !round_.is_enforced)) {
      const SolverWork before = solved_.solution.work;
      solved_.solve({}, mode_ == BoundsMode::enforce);
      solved_.solution.work.add(before);
      round_.estimate.reset();
    }
    charge(seconds_.repair);
  }

  void remesh(const MeshOrder& order, const Shares&) override {
    if (order.keeps_mesh) {
      end_round();
      options_.order += order.raise;
      solved_.release().curve_again(problem_);
      guess_ = solved_.solution.u;
      return;
    }
    options_.order += order.raise;
    MetricField metric = next_metric(order.elements);
    const ShapeError shape = error_of_shape();
    end_round();
    const Mesh before = background_of(solved_.mesh().cut());
    solved_.release().remesh(problem_, std::move(metric), order, shape);
    charge(seconds_.remesh);
    guess_ = interpolate_values(before, solved_.solution.u, solved_.mesh().cut());
  }

  void remember() override {
    if (chooses_count(options_)) best_.emplace(solved_.save());
    best_order_ = options_.order;
  }

  void go_back() override {
    if (!best_) return;
    SolvedMesh::Saved best = std::move(*best_);
    end_round();
    options_.order = best_order_;
    solved_.restore(std::move(best));
    settle_wells();
    charge(seconds_.solve);
  }

  Outcome conclude(Ending ending) override {
    best_.reset();
    const std::optional<std::string> unestimated = estimate_if_there_is_room();
    end_round();
    solved_.mesh().add_hidden_error(rounds_.back().estimate);
    std::vector<std::string> all = warnings();
    if (unestimated) all.push_back(*unestimated);
    if (options_.trail)
      *options_.trail = {{{solved_.mesh().whole()}}, options_.order, 0, {}, solved_.solution.u};
    result = std::move(solved_.release()).result(problem_);
    charge(seconds_.measure);
    result.solution = std::move(solved_.solution);
    result.rounds = std::move(rounds_);
    result.bounds = mode_;
    result.ending = ending;
    result.controls = wells_.controls();
    result.warnings = std::move(all);
    result.seconds = seconds_;
    return Outcome::finished;
  }

  double elements() const override { return double(element_count(solved_.mesh().whole())); }
  bool is_first() const override { return true; }

  Finding finding() override {
    // A rough estimate is too small, if anything, so it cannot hide that the tolerance is met.
    const bool may_stand = chooses_count(options_) && excess_of(estimate(Care::rough)) <= 1;
    const ErrorEstimate& found = estimate(may_stand ? Care::full : Care::rough);
    const double of_shape = excess_of_shape(error_of_shape(), options_);
    return {.excess = {std::max(excess_of(found), of_shape)},
            .is_of_norm = found.judged_by_norm && found.worst_goal == kNone,
            .is_locked = found.locked,
            .is_enforced = round_.keeps_bounds,
            .is_out_of_reach =
                found.contact &&
                std::pow(excess_of(found), 0.5 / found.contact->power) > tuning::kMostNarrowing,
            .roughness = solved_.has_estimator() ? solved_.estimator().roughness() : 1,
            .excess_of_shape = of_shape,
            .excess_of_elements = excess_of(found)};
  }

  double unevenness(const Shares&) override {
    return anisotet::unevenness(solved_.mesh().whole(), element_errors(), options_.order);
  }

  double metric_change() override {
    if (follows_error(problem_, options_)) return kInfinity;
    return anisotet::metric_change(solved_.mesh().whole(), solved_.mesh().metric(),
                                   round_.metric.emplace(next_metric(0)));
  }

 private:
  /// What is known on the present mesh.
  struct Round {
    bool is_enforced = false, is_draft = false, keeps_bounds = false;
    Care care = Care::rough;
    std::size_t repairs = 0;
    std::optional<ErrorEstimate> estimate;
    std::optional<std::vector<double>> element_errors;
    std::optional<MetricField> metric;
  };

  void charge(double& phase) { phase += clock_.lap(); }

  void settle_wells() {
    while (wells_.adjust(solved_.solution, problem_)) {
      pose_well_goals(options_.wells, wells_.controls(), options_.goals);
      solved_.release();
      solved_.solve(std::vector(solved_.solution.u), round_.is_enforced, round_.is_draft);
    }
  }

  /// Where the geometry takes about all of the tolerance, the elements are held to half of it.
  double excess_of(const ErrorEstimate& found) const {
    const double tolerance = options_.tolerance.value_or(1), geometry = found.geometry.value_or(0);
    return (found.worst - geometry) /
           std::max(tolerance - geometry, (geometry < 0.9 * tolerance ? 0 : 0.5) * tolerance);
  }

  ShapeError error_of_shape() const {
    return as_it_counts(shape_error(solved_.mesh().cut(), problem_, &solved_.solution), problem_,
                        round_.estimate);
  }

  const ErrorEstimate& estimate(Care care) {
    if (!round_.estimate || care > round_.care)
      round_.estimate = solved_.estimate(round_.care = std::max(care, round_.care));
    charge(seconds_.estimate);
    return *round_.estimate;
  }

  const std::vector<double>& element_errors() {
    if (round_.element_errors) return *round_.element_errors;
    // A repair that has gone back to its first mesh has dropped the richer solution.
    if (!solved_.has_estimator()) round_.estimate.reset();
    const ErrorEstimate& found = estimate(Care::rough);
    notify(options_.progress, "metric", 0);
    return round_.element_errors.emplace(solved_.estimator().element_errors(found));
  }

  MetricField next_metric(std::size_t elements) {
    if (round_.metric) return std::move(*round_.metric);
    notify(options_.progress, "metric", 0);
    MetricField metric;
    if (follows_error(problem_, options_)) {
      const std::vector<double>& errors = element_errors();
      metric = error_metric(
          {solved_.mesh().whole(), problem_, solved_.estimator().richer_solution(), errors},
          options_, elements);
    } else {
      metric = problem_metric(solved_);
    }
    charge(seconds_.metric);
    return metric;
  }

  void end_round() {
    notify(options_.progress, "measure", 0);
    Figures figures = measure_solution(solved_.mesh().cut(), problem_, solved_.solution,
                                       solved_.mesh().reference(problem_));
    figures.estimate = std::move(round_.estimate);
    show_errors(options_.goals, problem_.variable, figures.estimate);
    figures.main_result = main_result(options_.goals, problem_, solved_.solution, figures.estimate,
                                      rounds_.empty() ? nullptr : &rounds_.front());
    charge(seconds_.measure);
    figures.round = int(rounds_.size());
    figures.repairs = std::exchange(round_, {}).repairs;
    figures.seconds = round_clock_.lap();
    rounds_.push_back(std::move(figures));
    if (options_.on_round) options_.on_round(rounds_.back());
  }

  /// Returns a warning if there is none.
  std::optional<std::string> estimate_if_there_is_room() {
    if (!options_.estimate) return {};
    const double bytes = estimate_bytes_per_element(options_.order);
    if (round_.estimate || elements() <= most_that_fit(bytes)) {
      estimate(Care::full);
      return {};
    }
    return fmt::format(
        "the error is not estimated, since that needs about {:.3g} GB, which is more than there "
        "is; a run with fewer elements shows how large it can be",
        elements() * bytes / 1e9);
  }

  std::vector<std::string> warnings() const {
    std::vector<std::string> all;
    for (auto& [fault, text] : solved_.mesh().warnings(problem_)) all.push_back(std::move(text));
    const Verdict& verdict = solved_.solution.verdict;
    if (wanted_mode(options_) == BoundsMode::repair && problem_.traits().is_pointwise()) {
      if (options_.bounds || verdict.constrained_vertices > 0)
        all.emplace_back(
            "repair does not apply to laws that depend on u, to a velocity or to a contact that "
            "varies, so the bounds are enforced instead");
    } else if (options_.bounds == BoundsMode::repair && verdict.constrained_vertices > 0) {
      all.emplace_back("repair needs order = 1, so the bounds are enforced instead");
    }
    if (auto beyond = warning_of_tables(solved_.mesh().cut(), problem_, solved_.solution.u,
                                        verdict.bounds.range()))
      all.push_back(std::move(*beyond));
    if (mode_ == BoundsMode::repair && verdict.kind == Verdict::Kind::violated) {
      all.push_back(fmt::format(
          "repair failed: the solution is still out of bounds by {:.3g}; set bounds = \"enforce\" "
          "to keep them on any mesh, or ask for more elements",
          verdict.violation));
    }
    if (const auto stall = stall_warning(solved_.solution.work)) all.push_back(*stall);
    if (const auto smoothed = smoothing_warning(solved_.solution.work, least_smoothing(options_)))
      all.push_back(*smoothed);
    return all;
  }

  Problem& problem_;
  AdaptOptions& options_;
  SteadyWells& wells_;
  BoundsMode mode_;
  Stopwatch clock_, round_clock_;
  SolvedMesh solved_;
  std::vector<double> guess_;
  Round round_;
  std::optional<SolvedMesh::Saved> best_;
  int best_order_ = 0;
  std::vector<Figures> rounds_;
  PhaseSeconds seconds_;
};

}  // namespace

Adapted adapt_and_solve(Mesh mesh, const Problem& posed, const AdaptOptions& given) {
  AdaptOptions options = given;
  Problem problem = posed;
  SteadyWells wells(given.wells, given.tolerance.value_or(0.01) / 100);
  if (!given.wells.empty()) {
    apply_controls(given.wells, 0, wells.controls(), problem);
    pose_well_goals(given.wells, wells.controls(), options.goals);
  }
  // A fine starting mesh only serves to find the first metric, which needs no high order.
  if (given.order > 2 && follows_error(problem, given) && given.elements > 0 &&
      given.elements < element_count(mesh))
    options.later_order = std::exchange(options.order, 2);
  SteadyStage stage(std::move(mesh), problem, options, wells);
  MeshControl control(problem, options, tuning::kSteadyControl, std::size_t(stage.elements()));
  take_stages(stage, control);
  return std::move(stage.result);
}

}  // namespace anisotet
