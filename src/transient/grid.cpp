#include "transient/grid.hpp"

#include "adapt/drain_sizes.hpp"
#include "core/memory.hpp"
#include "discrete/barriers.hpp"
#include "metric/limits.hpp"
#include "metric/measures.hpp"
#include "remeshing/misses.hpp"
#include "remeshing/remeshing_job.hpp"

namespace anisotet {

Grid::Grid(Mesh start, const Problem& problem, const AdaptOptions& options) {
  require_valid(options.limits);
  require_valid(options.surfaces, start);
  start = resolve_drains(std::move(start), problem, options.surfaces);
  require_memory_for(double(std::max(start.tets.size(), remeshes(options) ? options.elements : 0)),
                     kStepBytesPerElement);
  if (remeshes(options)) {
    remesher_.emplace(std::move(start), options.surfaces);
  } else {
    fixed_ = std::move(start);
  }
  cut(problem, options);
}

Grid::Grid(const Grid& earlier, const ErrorSpread& spread, const AdaptOptions& options,
           std::size_t elements)
    : remesher_(earlier.remesher_), metric_(error_metric(spread, options, elements)) {
  // A well that is shut now may flow later.
  refine_at_drains(whole(), spread.problem, metric_);
  RemeshingJob job{{}, options.limits, follows_diffusion(options.metric), kStepBytesPerElement};
  if (!job.limits.gradation) job.limits.gradation = 3;
  job.goal.elements = elements;
  job.goal.progress = options.progress;
  if (remesher_) {
    const auto warning = run_job(*remesher_, metric_, job);
    if (warning && !chooses_count(options)) warnings_[Fault::count] = *warning;
    for (std::string& text : describe_long_edges(*remesher_, metric_))
      warnings_[Fault::long_edges] = std::move(text);
  }
  cut(spread.problem, options);
}

void Grid::cut(const Problem& problem, const AdaptOptions& options) {
  cut_ = cut_at_barriers(whole(), problem);
  if (options.order > 1) return;
  for (const int tag : leaking_barriers(mesh(), problem))
    warnings_.emplace(Fault::leaking_barrier, leak_warning(tag));
}

Adapted Grid::describe(const Problem& problem, Solution solution) const {
  const ElementTensor reference = metric_.at_vertex.empty()
                                      ? inverse_diffusion_shapes(whole(), problem)
                                      : element_means(whole(), metric_);
  Adapted adapted;
  adapted.mesh = mesh();
  if (cut_) adapted.original = cut_->original;
  adapted.quality = element_quality(whole(), reference);
  adapted.rounds = {measure_solution(mesh(), problem, solution, reference)};
  adapted.solution = std::move(solution);
  return adapted;
}

}  // namespace anisotet
