#include "adapt/loop.hpp"

#include <fmt/core.h>

#include <utility>

#include "adapt/problem_metric.hpp"
#include "adapt/repair.hpp"
#include "adapt/schedule.hpp"
#include "adapt/step.hpp"
#include "adapt/transfer.hpp"
#include "core/memory.hpp"
#include "metric/limits.hpp"

namespace anisotet {
namespace {

constexpr double kSolveBytesPerElement = 400;

bool remeshes(const AdaptOptions& options) {
  return options.metric != MetricKind::none && options.iterations > 0;
}

BoundsMode bounds_mode(const AdaptOptions& options) {
  const bool repair = remeshes(options) && follows_diffusion(options.metric);
  return options.bounds.value_or(repair ? BoundsMode::repair : BoundsMode::report);
}

/// Mostly it only smooths the jumps in size that no mesh can follow. Long elements that all share
/// one shape need more, or they reach from the coarse parts into the fine.
double default_gradation(MetricKind kind) { return kind == MetricKind::dmp_adap ? 1.7 : 3; }

Schedule plan_rounds(const Mesh& mesh, const Problem& problem, const AdaptOptions& options) {
  const std::size_t start = mesh.tets.size();
  const std::size_t elements = options.elements > 0 ? options.elements : start;
  if (!remeshes(options)) return {start, elements, 0, 0};
  if (is_one_tensor(problem, options.metric)) return {start, elements, 1, 1};
  if (follows_solution(options.metric)) return {start, elements, 5, options.iterations};
  return {start, elements, 3, std::min(options.iterations, 3)};
}

class Loop {
 public:
  Loop(Mesh mesh, const Problem& problem, const AdaptOptions& options)
      : options_(options),
        mode_(bounds_mode(options)),
        schedule_(plan_rounds(mesh, problem, options)),
        stage_(std::move(mesh), problem, options,
               remeshes(options) || mode_ == BoundsMode::repair) {}

  Adapted run() {
    solve({});
    while (std::optional<MetricField> metric = next_metric()) {
      end_round(0);
      remesh_and_solve(std::move(*metric));
    }
    end_round(keep_bounds());
    return finish();
  }

 private:
  void charge(double& phase) { phase += clock_.lap(); }

  void solve(std::span<const double> guess) {
    // The user's own bounds may shape the solution, so the metric must see them at work.
    const bool own_bounds = options_.lower || options_.upper;
    enforced_ = mode_ == BoundsMode::enforce && (own_bounds || schedule_.is_over());
    stage_.solve(guess, enforced_);
    charge(result_.seconds.solve);
  }

  /// Nothing once the rounds are over.
  std::optional<MetricField> next_metric() {
    if (schedule_.is_over()) return {};
    notify(options_.progress, "metric", 0);
    MetricField metric = problem_metric(stage_);
    const bool go_on = schedule_.advance(metric_change(stage_.metric, metric));
    charge(result_.seconds.metric);
    if (!go_on) return {};
    return metric;
  }

  Step next_step() const {
    Step step{{}, options_.limits, follows_diffusion(options_.metric), kSolveBytesPerElement};
    if (!step.limits.gradation && !is_one_tensor(stage_.problem, options_.metric)) {
      step.limits.gradation = default_gradation(options_.metric);
    }
    step.goal.elements = schedule_.elements();
    step.goal.acute = follows_diffusion(options_.metric);
    step.goal.shape = known_shape(stage_.problem, options_);
    step.goal.draft = schedule_.is_draft();
    step.goal.progress = options_.progress;
    return step;
  }

  void remesh_and_solve(MetricField metric) {
    Mesh before = background_of(stage_.solved_mesh());
    stage_.metric = std::move(metric);
    remeshed_ = true;
    stage_.change_mesh([&](Remesher& remesher) {
      count_warning_ = take_step(remesher, stage_.metric, next_step());
    });
    charge(result_.seconds.remesh);
    const std::vector<double> guess =
        interpolate_values(before, stage_.solution.u, stage_.solved_mesh());
    before = {};
    solve(guess);
  }

  /// Returns the number of repairs.
  std::size_t keep_bounds() {
    std::size_t repairs = 0;
    if (mode_ == BoundsMode::repair) {
      repairs = repair_bounds(stage_);
    } else if (mode_ == BoundsMode::enforce && !enforced_) {
      stage_.solve(std::exchange(stage_.solution.u, {}), true);
    }
    charge(result_.seconds.repair);
    return repairs;
  }

  /// The tensors that the quality of the present mesh is measured against.
  ElementTensor reference() const {
    const Mesh& mesh = stage_.mesh();
    if (!remeshed_ || options_.metric == MetricKind::identity) {
      return inverse_diffusion_shapes(mesh, stage_.problem);
    }
    if (options_.metric == MetricKind::adap) return element_means(mesh, stage_.metric);
    return inverse_diffusion_shapes(mesh, stage_.problem, element_means(mesh, stage_.metric));
  }

  void end_round(std::size_t repairs) {
    notify(options_.progress, "measure", 0);
    Figures figures =
        measure_solution(stage_.solved_mesh(), stage_.problem, stage_.solution, reference());
    charge(result_.seconds.measure);
    figures.round = static_cast<int>(result_.rounds.size());
    figures.repairs = repairs;
    figures.seconds = round_clock_.lap();
    result_.rounds.push_back(std::move(figures));
    if (options_.on_round) options_.on_round(result_.rounds.back());
  }

  void collect_warnings() {
    std::vector<std::string>& warnings = result_.warnings;
    if (count_warning_) warnings.push_back(*count_warning_);
    const Verdict& verdict = stage_.solution.verdict;
    if (mode_ == BoundsMode::repair && verdict.kind == Verdict::Kind::violated) {
      warnings.push_back(fmt::format(
          "repair failed: the solution is still out of bounds by {:.3g}; set bounds = \"enforce\" "
          "to keep them on any mesh, or ask for more elements",
          verdict.violation));
    }
    for (const int tag : leaking_barriers(stage_.solved_mesh(), stage_.problem)) {
      warnings.push_back(fmt::format(
          "the barrier on surface {} blocks nothing, since the mesh has no vertex inside its rim; "
          "ask for more elements",
          tag));
    }
  }

  Adapted finish() {
    collect_warnings();
    result_.quality = element_quality(stage_.mesh(), reference());
    result_.bounds = mode_;
    result_.solution = std::move(stage_.solution);
    CutMesh solved = stage_.take_solved_mesh();
    result_.mesh = std::move(solved.mesh);
    result_.original = std::move(solved.original);
    charge(result_.seconds.measure);
    return std::move(result_);
  }

  const AdaptOptions& options_;
  const BoundsMode mode_;
  Stopwatch clock_, round_clock_;
  Schedule schedule_;
  Stage stage_;
  bool remeshed_ = false, enforced_ = false;
  std::optional<std::string> count_warning_;
  Adapted result_;
};

}  // namespace

Adapted adapt_and_solve(Mesh mesh, const Problem& problem, const AdaptOptions& options) {
  require_valid(options.limits);
  require_valid(options.surfaces, mesh);
  const std::size_t largest = std::max(mesh.tets.size(), remeshes(options) ? options.elements : 0);
  require_memory_for(double(largest), kSolveBytesPerElement);
  return Loop(std::move(mesh), problem, options).run();
}

}  // namespace anisotet
