#include "adapt/bring_within_bounds.hpp"

#include "adapt/problem_metric.hpp"
#include "adapt/tuning.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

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

MeanBounds mean_bounds(const SolvedMesh& solved) {
  const Problem& problem = solved.problem;
  const ValueBounds& values = solved.solution.verdict.bounds;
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
  bounds.tolerance = std::min(repair_aim(solved.solution), values.tolerance);
  return bounds;
}

/// Of the sides of a barrier, the one that is furthest out of bounds speaks for the vertex.
std::vector<double> whole_values(const SolvedMesh& solved) {
  const std::vector<double>& u = solved.solution.u;
  ValueBounds bounds = solved.solution.verdict.bounds;
  bounds.tolerance = 0;
  std::vector<double> values(u.begin(), u.begin() + std::ssize(solved.mesh().whole().points));
  for (auto v = static_cast<Index>(values.size()); v < std::ssize(u); ++v) {
    double& kept = values[solved.mesh().whole_vertex(v)];
    if (bounds.excess(u[v]) > bounds.excess(kept)) kept = u[v];
  }
  vertex_halo(solved.mesh().whole()).refresh(values);
  return values;
}

std::vector<double> cut_values(const SolvedMesh& solved, std::vector<double> values) {
  while (values.size() < solved.mesh().cut().points.size()) {
    values.push_back(values[solved.mesh().whole_vertex(static_cast<Index>(values.size()))]);
  }
  return values;
}

}  // namespace

std::size_t bring_within_bounds(SolvedMesh& solved) {
  if (!is_worth_repair(solved.solution)) return 0;

  const double most_vertices =
      std::floor(tuning::kRepairGrowth * double(vertex_count(solved.mesh().whole()))) +
      tuning::kSpareVertices;
  std::size_t changes = 0, best_changes = 0;
  double least = excess_of(solved.solution);
  std::optional<SolvedMesh::Saved> best;
  std::size_t fewest = solved.solution.verdict.violating_vertices;
  bool is_best = true;
  int in_vain = 0;
  for (int attempt = 0; is_worth_repair(solved.solution) && attempt < tuning::kMostAttempts;
       ++attempt) {
    const bool within = least <= solved.solution.verdict.bounds.tolerance;
    if (in_vain >= (within ? tuning::kMostAttemptsInVainWithin : tuning::kMostAttemptsInVain))
      break;
    notify(solved.options.progress, "repair", double(attempt) / tuning::kMostAttempts);
    if (is_best) best.emplace(solved.save());
    std::vector<double> values = whole_values(solved);
    std::optional<MetricField> first_metric;
    if (!solved.mesh().has_metric()) first_metric = diffusion_metric_at_own_sizes(solved);
    solved.release().change(solved.problem, [&](Remesher& remesher, MetricField& metric) {
      if (first_metric) metric = std::move(*first_metric);
      changes +=
          remesher.repair(values, metric, mean_bounds(solved), {attempt, in_vain, most_vertices});
    });
    solved.solve(cut_values(solved, std::move(values)), false);
    const double excess = excess_of(solved.solution);
    const std::size_t outside = solved.solution.verdict.violating_vertices;
    in_vain = excess < 0.7 * least || double(outside) < 0.7 * double(fewest) ? 0 : in_vain + 1;
    fewest = std::min(fewest, outside);
    is_best = excess <= least;
    if (!is_best) continue;
    least = excess;
    best_changes = changes;
  }
  if (!is_best && best) solved.restore(std::move(*best));
  return best_changes;
}

}  // namespace anisotet
