#include "adapt/repair.hpp"

#include "adapt/problem_metric.hpp"
#include "fem/element.hpp"

namespace anisotet {
namespace {

/// Effort is counted in attempts and not in seconds, so that every run gives the same mesh.
constexpr int kMostAttempts = 30;
constexpr int kMostAttemptsInVain = 6;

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
  bounds.tolerance = values.tolerance;
  return bounds;
}

/// Of the sides of a barrier, the one that is furthest out of bounds speaks for the vertex.
std::vector<double> whole_values(const Stage& stage) {
  const std::vector<double>& u = stage.solution.u;
  const ValueBounds& bounds = stage.solution.verdict.bounds;
  std::vector<double> values(u.begin(), u.begin() + std::ssize(stage.mesh().points));
  for (auto v = static_cast<Index>(values.size()); v < std::ssize(u); ++v) {
    double& kept = values[stage.whole_vertex(v)];
    if (bounds.excess(u[v]) > bounds.excess(kept)) kept = u[v];
  }
  return values;
}

std::vector<double> cut_values(const Stage& stage, std::vector<double> values) {
  while (values.size() < stage.solved_mesh().points.size()) {
    values.push_back(values[stage.whole_vertex(static_cast<Index>(values.size()))]);
  }
  return values;
}

}  // namespace

std::size_t repair_bounds(Stage& stage) {
  const auto violated = [&] { return stage.solution.verdict.kind == Verdict::Kind::violated; };
  if (!violated()) return 0;
  if (stage.metric.at_vertex.empty()) stage.metric = diffusion_metric_at_own_sizes(stage);

  std::size_t changes = 0;
  double least_violation = stage.solution.verdict.violation;
  int in_vain = 0;
  for (int attempt = 0; violated() && attempt < kMostAttempts && in_vain < kMostAttemptsInVain;
       ++attempt) {
    notify(stage.options.progress, "repair", double(attempt) / kMostAttempts);
    std::vector<double> values = whole_values(stage);
    stage.change_mesh([&](Remesher& remesher) {
      changes += remesher.repair(values, stage.metric, mean_bounds(stage), attempt);
    });
    stage.solve(cut_values(stage, std::move(values)), false);
    const double violation = stage.solution.verdict.violation;
    in_vain = violation < 0.7 * least_violation ? 0 : in_vain + 1;
    least_violation = std::min(least_violation, violation);
  }
  return changes;
}

}  // namespace anisotet
