#include "adapt/rounds.hpp"

#include <fmt/core.h>

#include <utility>

#include "adapt/bring_within_bounds.hpp"
#include "adapt/problem_metric.hpp"
#include "adapt/stretch_limits.hpp"
#include "core/memory.hpp"
#include "mesh/share.hpp"
#include "remeshing/misses.hpp"
#include "remeshing/remeshing_job.hpp"
#include "remeshing/transfer.hpp"

namespace anisotet {
namespace {

BoundsMode bounds_mode(const AdaptOptions& options) {
  const bool follows = remeshes(options) && follows_diffusion(options.metric);
  const BoundsMode usual = follows             ? BoundsMode::repair
                           : options.tolerance ? BoundsMode::enforce
                                               : BoundsMode::report;
  const BoundsMode mode = options.bounds.value_or(usual);
  // No mesh rids quadratic elements of their positive couplings.
  return mode == BoundsMode::repair && options.order > 1 ? BoundsMode::enforce : mode;
}

/// Mostly it only smooths the jumps in size that no mesh can follow. Long elements that all share
/// one shape need more, or they reach from the coarse parts into the fine.
double default_gradation(const AdaptOptions& options) {
  return options.metric == MetricKind::dmp_adap && !follows_error(options) ? 1.7 : 3;
}

RemeshingJob job_for(const Stage& stage, std::size_t elements, bool draft) {
  const AdaptOptions& options = stage.options;
  const bool follows = follows_diffusion(options.metric);
  RemeshingJob job{{}, options.limits, follows, solve_bytes_per_element(options.order)};
  if (!job.limits.gradation && !is_one_tensor(stage.problem, options.metric)) {
    job.limits.gradation = default_gradation(options);
  }
  job.goal.elements = elements;
  job.goal.acute = follows && options.order == 1;
  job.goal.turning = !is_constant_by_region(stage.problem);
  job.goal.draft = draft;
  job.goal.progress = options.progress;
  return job;
}

}  // namespace

Rounds::Rounds(Mesh mesh, const Problem& problem, const AdaptOptions& options)
    : options_(options),
      mode_(bounds_mode(options)),
      stage_(std::move(mesh), problem, options, remeshes(options) || mode_ == BoundsMode::repair) {
  solve({});
}

void Rounds::solve(std::span<const double> guess) {
  // The user's own bounds may shape the solution, so the metric must see them at work.
  enforced_ = mode_ == BoundsMode::enforce && (options_.lower || options_.upper);
  stage_.solve(guess, enforced_);
  charge(result_.seconds.solve);
}

MetricField Rounds::timed(MetricField metric) {
  charge(result_.seconds.metric);
  return metric;
}

void Rounds::remesh(MetricField metric, std::size_t elements, bool draft) {
  end_round();
  mesh_warnings_.clear();
  const RemeshingJob job = job_for(stage_, elements, draft);
  if (follows_diffusion(options_.metric)) mesh_warnings_ = limit_stretch(stage_, job, metric);
  charge(result_.seconds.metric);
  Mesh before = background_of(stage_.solved_mesh());
  stage_.metric = std::move(metric);
  stage_.change_mesh([&](Remesher& remesher) {
    const auto warning = run_job(remesher, stage_.metric, job);
    if (warning && !chooses_count(options_)) mesh_warnings_.push_back(*warning);
    if (draft) return;
    std::ranges::move(describe_long_edges(remesher, stage_.metric),
                      std::back_inserter(mesh_warnings_));
  });
  if (options_.on_mesh) options_.on_mesh(stage_.mesh());
  charge(result_.seconds.remesh);
  const std::vector<double> guess =
      interpolate_values(before, stage_.solution.u, stage_.solved_mesh());
  before = {};
  solve(guess);
}

void Rounds::go_back(Saved saved) {
  end_round();
  stage_.restore(std::move(saved.stage));
  mesh_warnings_ = std::move(saved.warnings);
  enforced_ = false;
  charge(result_.seconds.solve);
}

void Rounds::keep_bounds() {
  if (mode_ == BoundsMode::repair) {
    const std::size_t changes = bring_within_bounds(stage_);
    repairs_ += changes;
    if (changes > 0) estimate_.reset();
    // A tolerance promises the bounds, unless the user has asked for repair and nothing else.
    const bool failed = stage_.solution.verdict.kind == Verdict::Kind::violated;
    if (failed && options_.tolerance && !options_.bounds) mode_ = BoundsMode::enforce;
  }
  if (mode_ == BoundsMode::enforce && !std::exchange(enforced_, true)) {
    const SolverWork before = stage_.solution.work;
    stage_.solve({}, true);
    stage_.solution.work.add(before);
    estimate_.reset();
  }
  charge(result_.seconds.repair);
}

const ErrorEstimate& Rounds::estimate() {
  if (!estimate_) estimate_ = stage_.estimate();
  charge(result_.seconds.estimate);
  return *estimate_;
}

/// The tensors that the quality of the present mesh is measured against.
ElementTensor Rounds::reference() const {
  const Mesh& mesh = stage_.mesh();
  const bool remeshed = number() > 0 && stage_.has_metric();
  if (!remeshed || options_.metric == MetricKind::identity) {
    return inverse_diffusion_shapes(mesh, stage_.problem);
  }
  if (options_.metric == MetricKind::adap) return element_means(mesh, stage_.metric);
  return inverse_diffusion_shapes(mesh, stage_.problem, element_means(mesh, stage_.metric));
}

void Rounds::end_round() {
  notify(options_.progress, "measure", 0);
  Figures figures =
      measure_solution(stage_.solved_mesh(), stage_.problem, stage_.solution, reference());
  figures.estimate = std::exchange(estimate_, {});
  const Figures* first = result_.rounds.empty() ? nullptr : &result_.rounds.front();
  figures.main_result =
      main_result(options_.goals, stage_.problem, stage_.solution, figures.estimate, first);
  charge(result_.seconds.measure);
  figures.round = number();
  figures.repairs = std::exchange(repairs_, 0);
  figures.seconds = round_clock_.lap();
  result_.rounds.push_back(std::move(figures));
  if (options_.on_round) options_.on_round(result_.rounds.back());
}

void Rounds::collect_warnings() {
  std::vector<std::string>& warnings = result_.warnings;
  warnings.insert(warnings.begin(), mesh_warnings_.begin(), mesh_warnings_.end());
  const Solution& solution = stage_.solution;
  if (options_.bounds == BoundsMode::repair && solution.verdict.constrained_vertices > 0) {
    warnings.emplace_back("repair needs order = 1, so the bounds are enforced instead");
  }
  if (mode_ == BoundsMode::repair && solution.verdict.kind == Verdict::Kind::violated) {
    warnings.push_back(fmt::format(
        "repair failed: the solution is still out of bounds by {:.3g}; set bounds = \"enforce\" "
        "to keep them on any mesh, or ask for more elements",
        solution.verdict.violation));
  }
  if (const auto stall = stall_warning(solution.work)) warnings.push_back(*stall);
  if (options_.order > 1) return;
  for (const int tag : leaking_barriers(stage_.solved_mesh(), stage_.problem))
    warnings.push_back(leak_warning(tag));
}

Adapted Rounds::finish() && {
  const double bytes = estimate_bytes_per_element(options_.order);
  const auto elements = double(element_count(stage_.mesh()));
  if (options_.estimate && elements <= most_that_fit(bytes)) {
    estimate();
  } else if (options_.estimate && !estimate_) {
    result_.warnings.push_back(fmt::format(
        "the error is not estimated, since that needs about {:.3g} GB, which is more than there "
        "is; a run with fewer elements shows how large it can be",
        elements * bytes / 1e9));
  }
  result_.quality = element_quality(stage_.mesh(), reference());
  end_round();
  collect_warnings();
  result_.bounds = mode_;
  result_.solution = std::move(stage_.solution);
  if (stage_.mesh().share && &stage_.mesh() != &stage_.solved_mesh()) result_.whole = stage_.mesh();
  CutMesh solved = stage_.take_solved_mesh();
  result_.mesh = std::move(solved.mesh);
  result_.original = std::move(solved.original);
  charge(result_.seconds.measure);
  return std::move(result_);
}

}  // namespace anisotet
