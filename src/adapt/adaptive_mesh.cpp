#include "adapt/adaptive_mesh.hpp"

#include "adapt/drain_sizes.hpp"
#include "adapt/order_choice.hpp"
#include "adapt/problem_metric.hpp"
#include "adapt/stretch_limits.hpp"
#include "adapt/tuning.hpp"
#include "core/memory.hpp"
#include "discrete/barriers.hpp"
#include "estimate/estimator.hpp"
#include "mesh/spread/spread.hpp"
#include "metric/interpolation.hpp"
#include "metric/limits.hpp"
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
  job.goal.progress = options.progress;
  return job;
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
  start = resolve_drains(std::move(start), problem, options.surfaces);
  if (Team& team = Team::current(); !team.is_alone() && !start.share)
    start = spread_from_leader(team, std::move(start)).mesh;
  const std::size_t largest =
      std::max(element_count(start), remeshes(options) ? options.elements : 0);
  require_memory_for(double(largest), bytes_per_element(problem, options));
  if (changeable) {
    remesher_.emplace(std::move(start), options.surfaces);
  } else {
    fixed_ = std::move(start);
  }
  cut_ = cut_at_barriers(whole(), problem);
}

void AdaptiveMesh::change(const Problem& problem,
                          const std::function<void(Remesher&, MetricField&)>& work) {
  cut_.reset();
  if (remesher_) work(*remesher_, metric_);
  cut_ = cut_at_barriers(whole(), problem);
}

void AdaptiveMesh::remesh(const Problem& problem, MetricField metric, const MeshOrder& order) {
  const RemeshingJob job = job_for(problem, *options_, order);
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
    const auto missed = run_job(remesher, own, job);
    if (missed && !chooses_count(*options_)) warn(Fault::count, {*missed});
    if (!order.is_draft) warn(Fault::long_edges, describe_long_edges(remesher, own));
  });
  if (options_->on_mesh) options_->on_mesh(whole());
}

AdaptiveMesh::Warnings AdaptiveMesh::warnings(const Problem& problem) const {
  Warnings all = warnings_;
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
                 : remesher_ ? std::move(*remesher_).mesh()
                             : std::move(fixed_);
  return adapted;
}

}  // namespace anisotet
