#include "adapt/loop.hpp"

#include "adapt/drain_sizes.hpp"
#include "adapt/error_metric.hpp"
#include "adapt/problem_metric.hpp"
#include "adapt/round_plan.hpp"
#include "adapt/rounds.hpp"
#include "adapt/tolerance.hpp"
#include "core/memory.hpp"
#include "mesh/share.hpp"
#include "mesh/spread/spread.hpp"
#include "metric/limits.hpp"
#include "remeshing/remeshing_job.hpp"

namespace anisotet {
namespace {

/// Li and Huang take five rounds. An error at an edge or a well shows only bit by bit.
constexpr int kPaperRounds = 5, kErrorRounds = 8;

RoundPlan plan_rounds(const Mesh& mesh, const Problem& problem, const AdaptOptions& options) {
  const std::size_t start = element_count(mesh);
  const std::size_t elements = options.elements > 0 ? options.elements : start;
  if (!remeshes(options)) return {start, elements, 0, 0};
  if (is_one_tensor(problem, options.metric)) return {start, elements, 1, 1};
  const int usual = follows_error(options) ? kErrorRounds : kPaperRounds;
  const int most = options.iterations.value_or(usual);
  // Each round doubles the count.
  const int left = options.is_resumed
                       ? std::max(1, int(std::lround(std::log2(double(elements) / double(start)))))
                       : most;
  if (follows_solution(options.metric))
    return {start, elements, std::min(usual, left),
            options.iterations ? most : std::min(most, left)};
  return {start, elements, 3, std::min({most, left, 3})};
}

void reach_count(Rounds& rounds, RoundPlan plan) {
  const Stage& stage = rounds.stage();
  while (!plan.is_over()) {
    notify(stage.options.progress, "metric", 0);
    MetricField metric;
    if (follows_error(stage.options)) {
      if (!plan.advance(kInfinity)) break;
      const ErrorEstimate& estimate = rounds.estimate();
      metric = error_metric(stage, stage.estimator().element_errors(estimate), plan.elements());
    } else {
      metric = problem_metric(stage);
      if (!plan.advance(metric_change(stage.mesh(), stage.metric, metric))) break;
    }
    rounds.remesh(rounds.timed(std::move(metric)), plan.elements(), plan.is_draft());
  }
  rounds.keep_bounds();
}

}  // namespace

Adapted adapt_and_solve(Mesh mesh, const Problem& problem, const AdaptOptions& options) {
  require_valid(options.limits);
  require_valid(options.surfaces, mesh);
  mesh = resolve_drains(std::move(mesh), problem, options.surfaces);
  if (Team& team = Team::current(); !team.is_alone() && !mesh.share)
    mesh = spread_from_leader(team, std::move(mesh)).mesh;
  const std::size_t largest =
      std::max(element_count(mesh), remeshes(options) ? options.elements : 0);
  const bool needs_estimate = follows_error(options) || options.tolerance;
  require_memory_for(double(largest), needs_estimate ? estimate_bytes_per_element(options.order)
                                                     : solve_bytes_per_element(options.order));
  const RoundPlan plan = plan_rounds(mesh, problem, options);
  Rounds rounds(std::move(mesh), problem, options);
  Ending ending = Ending::count;
  if (chooses_count(options)) {
    ending = reach_tolerance(rounds);
  } else {
    reach_count(rounds, plan);
  }
  Adapted adapted = std::move(rounds).finish();
  adapted.ending = ending;
  return adapted;
}

}  // namespace anisotet
