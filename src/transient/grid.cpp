#include "transient/grid.hpp"

#include "adapt/drain_sizes.hpp"
#include "adapt/remeshing_job.hpp"
#include "fem/barriers.hpp"
#include "metric/limits.hpp"
#include "metric/measures.hpp"

namespace anisotet {

Grid::Grid(Mesh start, const Problem& problem, const AdaptOptions& options) {
  require_valid(options.limits);
  require_valid(options.surfaces, start);
  start = resolve_drains(std::move(start), problem, options.surfaces);
  if (remeshes(options)) {
    remesher_.emplace(std::move(start), options.surfaces);
  } else {
    fixed_ = std::move(start);
  }
  cut_ = cut_at_barriers(whole(), problem);
}

Grid::Grid(const Grid& earlier, const ErrorSpread& spread, const AdaptOptions& options,
           std::size_t elements)
    : remesher_(earlier.remesher_), metric_(error_metric(spread, options, elements)) {
  // A well that is shut now may flow later.
  refine_at_drains(whole(), spread.problem, metric_);
  RemeshingJob job{{},
                   options.limits,
                   follows_diffusion(options.metric),
                   solve_bytes_per_element(options.order)};
  if (!job.limits.gradation) job.limits.gradation = 3;
  job.goal.elements = elements;
  job.goal.progress = options.progress;
  if (remesher_) run_job(*remesher_, metric_, job);
  cut_ = cut_at_barriers(whole(), spread.problem);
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
