#include "adapt/bring_within_bounds.hpp"

#include "adapt/problem_metric.hpp"
#include "model/element.hpp"

namespace anisotet {
namespace {

/// Effort is counted in attempts and not in seconds, so that every run gives the same mesh.
constexpr int kMostAttempts = 60;
constexpr int kMostAttemptsInVain = 12, kMostAttemptsInVainWithin = 4;
/// The count is the user's, so repair may add only a little to it.
constexpr double kRepairGrowth = 1.05;
constexpr Index kSpareVertices = 40;

/// Repair aims at the solver's own accuracy, which is finer than what counts as a violation.
double repair_aim(const Solution& solution) {
  return std::max(SolverOptions{}.tolerance, solution.work.stalled_at) *
         (solution.u_max - solution.u_min);
}

double excess_of(const Solution& solution) {
  const ValueBounds& bounds = solution.verdict.bounds;
  return std::max({0.0, bounds.lower.value_or(-kInfinity) - solution.u_min,
                   solution.u_max - bounds.upper.value_or(kInfinity)});
}

bool is_worth_repair(const Solution& solution) {
  return excess_of(solution) > std::min(repair_aim(solution), solution.verdict.bounds.tolerance);
}

MeanBounds mean_bounds(const Stage& stage) {
  const Problem& problem = stage.problem;
  const ValueBounds& values = stage.solution.verdict.bounds;
  MeanBounds bounds;
  bounds.tensor = [&problem](const std::array<Vec3, 4>& p, int region) {
    return mean_diffusion(material_of(problem, region), p);
  };
  for (const auto& [tag, surface] : problem.surfaces) {
    if (surface.sets_value()) bounds.fixed_surfaces.push_back(tag);
    if (surface.conductance > 0) bounds.conductances[tag] = surface.conductance;
  }
  for (const auto& [tag, line] : problem.lines) {
    if (line.sets_value()) bounds.fixed_lines.push_back(tag);
  }
  bounds.lower = values.lower;
  bounds.upper = values.upper;
  bounds.tolerance = std::min(repair_aim(stage.solution), values.tolerance);
  return bounds;
}

/// Of the sides of a barrier, the one that is furthest out of bounds speaks for the vertex.
std::vector<double> whole_values(const Stage& stage) {
  const std::vector<double>& u = stage.solution.u;
  ValueBounds bounds = stage.solution.verdict.bounds;
  bounds.tolerance = 0;
  std::vector<double> values(u.begin(), u.begin() + std::ssize(stage.mesh().points));
  for (auto v = static_cast<Index>(values.size()); v < std::ssize(u); ++v) {
    double& kept = values[stage.whole_vertex(v)];
    if (bounds.excess(u[v]) > bounds.excess(kept)) kept = u[v];
  }
  vertex_halo(stage.mesh()).refresh(values);
  return values;
}

std::vector<double> cut_values(const Stage& stage, std::vector<double> values) {
  while (values.size() < stage.solved_mesh().points.size()) {
    values.push_back(values[stage.whole_vertex(static_cast<Index>(values.size()))]);
  }
  return values;
}

}  // namespace

std::size_t bring_within_bounds(Stage& stage) {
  if (!is_worth_repair(stage.solution)) return 0;
  if (!stage.has_metric()) stage.metric = diffusion_metric_at_own_sizes(stage);

  const double most_vertices =
      std::floor(kRepairGrowth * double(vertex_count(stage.mesh()))) + kSpareVertices;
  std::size_t changes = 0, best_changes = 0;
  double least = excess_of(stage.solution);
  std::optional<Stage::Saved> best;
  std::size_t fewest = stage.solution.verdict.violating_vertices;
  bool is_best = true;
  int in_vain = 0;
  for (int attempt = 0; is_worth_repair(stage.solution) && attempt < kMostAttempts; ++attempt) {
    const bool within = least <= stage.solution.verdict.bounds.tolerance;
    if (in_vain >= (within ? kMostAttemptsInVainWithin : kMostAttemptsInVain)) break;
    notify(stage.options.progress, "repair", double(attempt) / kMostAttempts);
    if (is_best) best.emplace(stage.save());
    std::vector<double> values = whole_values(stage);
    stage.change_mesh([&](Remesher& remesher) {
      changes += remesher.repair(values, stage.metric, mean_bounds(stage),
                                 {attempt, in_vain, most_vertices});
    });
    stage.solve(cut_values(stage, std::move(values)), false);
    const double excess = excess_of(stage.solution);
    const std::size_t outside = stage.solution.verdict.violating_vertices;
    in_vain = excess < 0.7 * least || double(outside) < 0.7 * double(fewest) ? 0 : in_vain + 1;
    fewest = std::min(fewest, outside);
    is_best = excess <= least;
    if (!is_best) continue;
    least = excess;
    best_changes = changes;
  }
  if (!is_best && best) stage.restore(std::move(*best));
  return best_changes;
}

}  // namespace anisotet
