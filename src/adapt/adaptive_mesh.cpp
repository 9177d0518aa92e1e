#include "adapt/adaptive_mesh.hpp"

#include "adapt/drain_sizes.hpp"

#include "adapt/order_choice.hpp"
#include "adapt/peak_sizes.hpp"
#include "adapt/problem_metric.hpp"
#include "adapt/stretch_limits.hpp"
#include "adapt/surface_sizes.hpp"
#include "adapt/tuning.hpp"
#include "core/memory.hpp"
#include "curving/curve.hpp"
#include "discrete/barriers.hpp"
#include "estimate/estimator.hpp"
#include "mesh/spread/spread.hpp"
#include "metric/interpolation.hpp"
#include "metric/limits.hpp"
#include "metric/own_metric.hpp"
#include "remeshing/arguments.hpp"
#include "remeshing/misses.hpp"
#include "remeshing/remeshing_job.hpp"

namespace anisotet {
namespace {

RemeshingJob job_for(const Problem& problem, const AdaptOptions& options, const MeshOrder& order) {
  const bool follows = follows_diffusion(options.metric);
  const double bytes = problem.is_in_time ? bytes_per_element(problem, options)
                                          : solve_bytes_per_element(options.order);
  RemeshingJob job{{}, options.limits, follows, bytes};
  if (!job.limits.gradation && (problem.is_in_time || !is_one_tensor(problem, options.metric))) {
    const bool is_papers =
        options.metric == MetricKind::dmp_adap && !follows_error(problem, options);
    job.limits.gradation =
        is_papers ? tuning::kGradationOfOneShape : tuning::grading_of(options.order).gradation;
  }
  job.goal.elements = order.elements;
  // Steps keep their bounds by other means.
  job.goal.acute = follows && options.order == 1 && !problem.is_in_time;
  job.goal.turning = !is_constant_by_region(problem);
  job.goal.draft = order.is_draft;
  job.goal.will_be_curved = options.surfaces.true_surface && options.order > 1;
  job.goal.progress = options.progress;
  return job;
}

double room_for(const Problem& problem, const AdaptOptions& options) {
  return std::min(double(options.most_elements),
                  most_that_fit(bytes_per_element(problem, options)));
}

/// The count that a tolerance has chosen is for the solution. What the surfaces need comes on top.
void add_count_of_surfaces(const Mesh& mesh, double room, MetricField metric, RemeshingJob& job) {
  Sizing sizing{job.limits, metric_volume_for(job.goal.elements), job.keep_shape};
  apply_sizing(mesh, metric, sizing);
  sizing.volume = 0;
  sizing.curvature = job.curvature;
  const double count = elements_for_metric_volume(apply_sizing(mesh, metric, sizing).volume);
  job.goal.elements =
      std::max(job.goal.elements, std::size_t(std::min(count, tuning::kRoomBelowMost * room)));
}

}  // namespace

double bytes_per_element(const Problem& problem, const AdaptOptions& options) {
  if (problem.is_in_time) {
    const double growth = solve_bytes_per_element(options.order) / solve_bytes_per_element(2);
    return tuning::kBytesPerElementInTime * std::max(1.0, growth) +
           tuning::kBytesPerShape * double(options.shapes) *
               nodes_beside_quadratic(options.order + 1);
  }
  return follows_error(problem, options) || options.tolerance
             ? estimate_bytes_per_element(options.order)
             : solve_bytes_per_element(options.order);
}

AdaptiveMesh::AdaptiveMesh(Mesh start, const Problem& problem, const AdaptOptions& options,
                           bool changeable)
    : options_(&options) {
  require_valid(options.limits);
  require_valid(options.surfaces, start);
  start.point_fields = {};
  start.cell_fields = {};
  knows_surface_ = options.true_surface && options.true_surface->goes_with(start);
  SurfaceOptions surfaces = options.surfaces;

  if (!knows_surface_) surfaces.true_surface.reset();
  start = options.has_cells ? resolve_drains_among_cells(std::move(start), problem, surfaces)
                            : resolve_drains(std::move(start), problem, surfaces);
  if (Team& team = Team::current(); !team.is_alone() && !start.share)
    start = spread_from_leader(team, std::move(start)).mesh;
  const std::size_t largest =
      std::max(element_count(start), remeshes(options) ? options.elements : 0);
  require_memory_for(double(largest), bytes_per_element(problem, options));
  if (changeable) {
    remesher_.emplace(std::move(start), surfaces);
    if (follows_surface() && remeshes(options) && !options.is_resumed) {
      MetricField own{own_metric(whole()), {}};
      RemeshGoal goal;
      goal.draft = goal.only_fits = true;
      goal.will_be_curved = options.order > 1;
      remesher_->adapt(own, goal);
    }
  } else {
    fixed_ = std::move(start);
  }
  // Later meshes follow the error, and so keep a peak in sight within any count.
  resolve_peaks(problem, follows_error(problem, options));
  curve_again(problem);
}

AdaptiveMesh AdaptiveMesh::kept(Mesh mesh, const Problem& problem, const AdaptOptions& options) {
  AdaptiveMesh made(options);
  made.knows_surface_ = options.true_surface && options.true_surface->goes_with(mesh);
  made.fixed_ = std::move(mesh);
  made.curve_again(problem);
  return made;
}

std::vector<HiddenPeak> AdaptiveMesh::look_for_peaks(const Problem& problem) {
  std::vector<HiddenPeak> peaks =
      hidden_peaks(whole(), problem, tuning::kHiddenShare * options_->tolerance.value_or(0.01));
  of_peak_ = hidden_peak_warning(whole(), peaks);
  hidden_share_ = 0;
  for (const HiddenPeak& peak : peaks) hidden_share_ += peak.share;
  hidden_share_ = team_of(whole()).sum(hidden_share_);
  return peaks;
}

void AdaptiveMesh::add_hidden_error(std::optional<ErrorEstimate>& estimate) const {
  if (estimate && hidden_share_ > 0)
    estimate->add_share(tuning::kHiddenMargin * hidden_share_ / std::max(1 - hidden_share_, 0.05));
}

void AdaptiveMesh::resolve_peaks(const Problem& problem, bool may_refine) {
  if (!sharp_variation(problem).in_space) return;
  const double most = room_for(problem, *options_);
  for (int pass = 0;; ++pass) {
    const std::vector<HiddenPeak> peaks = look_for_peaks(problem);
    if (of_peak_.empty() || !remesher_ || !may_refine || pass == tuning::kMostPeakPasses ||
        tuning::kNarrowingAtPeaks * double(element_count(whole())) > most)
      return;
    if (!has_metric()) metric_ = {own_metric(whole()), {}};
    refine_at_peaks(whole(), peaks, metric_);
    RemeshingJob job = job_for(problem, *options_, {0});
    job.keep_shape = job.goal.acute = false;
    job.limits.gradation = options_->limits.gradation.value_or(tuning::kGradation);
    if (follows_surface()) job.curvature = surface_sizes(whole(), *options_, {}, 0);
    run_job(*remesher_, metric_, job);
  }
}

void AdaptiveMesh::curve_again(const Problem& problem) {
  if (knows_surface_) {
    curved_ = whole();
    curved_->curving =
        curve_elements(whole(), *options_->true_surface, follows_surface() ? options_->order : 1);
  }
  cut_ = cut_at_barriers(curved_ ? *curved_ : whole(), problem);
}

void AdaptiveMesh::change(const Problem& problem,
                          const std::function<void(Remesher&, MetricField&)>& work) {
  cut_.reset();
  curved_.reset();
  if (remesher_) work(*remesher_, metric_);
  curve_again(problem);
}

void AdaptiveMesh::remesh(const Problem& problem, MetricField metric, const MeshOrder& order,
                          const ShapeError& shape) {
  RemeshingJob job = job_for(problem, *options_, order);
  if (follows_surface()) job.curvature = surface_sizes(whole(), *options_, shape, order.raise);
  warnings_.clear();
  was_remeshed_ = true;
  metric_ = std::move(metric);
  const auto warn = [&](Fault fault, std::vector<std::string> texts) {
    for (std::string& text : texts) warnings_.emplace_back(fault, std::move(text));
  };
  change(problem, [&](Remesher& remesher, MetricField& own) {
    if (follows_diffusion(options_->metric))
      warn(Fault::stretch, limit_stretch(remesher, problem, job, own));
    // A well that is shut now may flow later.
    if (problem.is_in_time) refine_at_drains(remesher.mesh(), problem, own);
    if (follows_surface() && chooses_count(*options_))
      add_count_of_surfaces(remesher.mesh(), room_for(problem, *options_), own, job);
    // The faces of cells keep elements that the solution does not need, and those come on top too.
    if (options_->has_cells && chooses_count(*options_)) job.goal.elements = 0;
    const auto missed = run_job(remesher, own, job);
    if (missed && !chooses_count(*options_)) warn(Fault::count, {*missed});
    // Beside faces that must stay, long edges are usual, and the estimate knows what they cost.
    const bool are_expected =
        chooses_count(*options_) && (options_->has_cells || is_periodic(problem.periodic));
    if (!order.is_draft && !are_expected)
      warn(Fault::long_edges, describe_long_edges(remesher, own));
    resolve_peaks(problem, chooses_count(*options_));
  });
  if (options_->on_mesh) options_->on_mesh(whole());
}

AdaptiveMesh::Warnings AdaptiveMesh::warnings(const Problem& problem) const {
  Warnings all = warnings_;
  if (!of_peak_.empty()) all.emplace_back(Fault::hidden_peak, of_peak_);
  if (options_->true_surface && !knows_surface_) {
    all.emplace_back(
        Fault::facets,
        "the saved mesh does not say which of its faces are curved, so its facets are taken as the "
        "geometry, and their error is not stated; start from the beginning to avoid that");
  }
  if (options_->order > 1) return all;
  for (const int tag : leaking_barriers(cut(), problem))
    all.emplace_back(Fault::leaking_barrier, leak_warning(tag));
  return all;
}

ElementTensor AdaptiveMesh::reference(const Problem& problem) const {
  if (!was_remeshed_ || options_->metric == MetricKind::identity)
    return inverse_diffusion_shapes(whole(), problem);
  if (options_->metric == MetricKind::adap) return element_means(whole(), metric_);
  return inverse_diffusion_shapes(whole(), problem, element_means(whole(), metric_));
}

Adapted AdaptiveMesh::result_without_mesh(const Problem& problem) const {
  Adapted adapted;
  adapted.estimate_holds =
      std::ranges::none_of(warnings(problem), voids_estimate, &Warnings::value_type::first);
  adapted.quality = element_quality(whole(), reference(problem));
  if (cut_) adapted.original = cut_->original;
  if (cut_ && whole().share) adapted.whole = whole();
  return adapted;
}

Adapted AdaptiveMesh::result(const Problem& problem) const& {
  Adapted adapted = result_without_mesh(problem);
  adapted.mesh = cut();
  return adapted;
}

Adapted AdaptiveMesh::result(const Problem& problem) && {
  Adapted adapted = result_without_mesh(problem);
  adapted.mesh = cut_        ? std::move(cut_->mesh)
                 : curved_   ? std::move(*curved_)
                 : remesher_ ? std::move(*remesher_).mesh()
                             : std::move(fixed_);
  return adapted;
}

}  // namespace anisotet
