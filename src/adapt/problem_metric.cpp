#include "adapt/problem_metric.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "metric/formulas.hpp"
#include "metric/hessian.hpp"
#include "metric/own_metric.hpp"
#include "model/terms.hpp"

namespace anisotet {

bool is_constant_by_region(const Problem& problem) {
  return problem.traits_of_regions().is_constant_by_region;
}

std::vector<int> kinks(const Problem& problem) {
  std::vector<int> tags;
  for (const auto& [tag, surface] : problem.surfaces) {
    if (!surface.is_sealed() || surface.conductance > 0 || surface.transmissibility) {
      tags.push_back(tag);
    }
  }
  return tags;
}

std::vector<Sym3> vertex_diffusion(const Mesh& mesh, const Problem& problem) {
  if (is_constant_by_region(problem)) {
    std::vector<Sym3> diffusion(mesh.points.size(), isotropic(1));
    for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
      const Sym3& tensor = material_of(problem, mesh.regions[t]).diffusion.constant;
      for (const Index v : mesh.tets[t]) diffusion[v] = tensor;
    }
    return diffusion;
  }
  const MeanDiffusion mean(mesh, problem);
  std::vector<Sym3> diffusion = mean_logarithms(mesh, std::cref(mean));
  parallel_for(diffusion.size(), [&](std::size_t v) { diffusion[v] = tensor_exp(diffusion[v]); });
  return diffusion;
}

namespace {

std::vector<Sym3> solution_hessians(const SidedMesh& sides, const SolvedMesh& solved) {
  const Solution& solution = solved.solution;
  const double solver_error = 10 * SolverOptions{}.tolerance * (solution.u_max - solution.u_min);
  return recover_hessians(sides.mesh(), sides.values(solved.mesh().cut().tets, solution.u),
                          {.noise = solver_error, .sharpen = true});
}

}  // namespace

MetricField problem_metric(const SolvedMesh& solved) {
  const MetricKind kind = solved.options.metric;
  if (kind == MetricKind::identity) {
    return {std::vector<Sym3>(solved.mesh().whole().points.size(), isotropic(1)), {}};
  }
  const SidedMesh sides(solved.mesh().whole(),
                        follows_solution(kind) ? kinks(solved.problem) : std::vector<int>{});
  const Mesh& mesh = sides.mesh();
  if (kind == MetricKind::dmp)
    return sides.pack(dmp_metric(vertex_diffusion(mesh, solved.problem)));
  std::vector<Sym3> hessians = solution_hessians(sides, solved);
  const std::vector<double> each = vertex_volumes(mesh);
  const VertexVolumes volumes(each, vertex_halo(mesh));
  const double concentration = solved.options.concentration.value_or(kPaperConcentration);
  if (kind == MetricKind::adap) {
    return sides.pack(adap_metric(std::move(hessians), volumes, concentration));
  }
  return sides.pack(
      dmp_adap_metric(vertex_diffusion(mesh, solved.problem), hessians, volumes, concentration));
}

bool is_one_tensor(const Problem& problem, MetricKind kind) {
  if (kind != MetricKind::dmp) return kind == MetricKind::identity;
  return is_constant_by_region(problem) &&
         std::ranges::all_of(problem.materials, [&](const auto& entry) {
           return entry.second.diffusion.constant ==
                  problem.materials.begin()->second.diffusion.constant;
         });
}

MetricField diffusion_metric_at_own_sizes(const SolvedMesh& solved) {
  const SidedMesh sides(solved.mesh().whole());
  const std::vector<Sym3> own = own_metric(sides.mesh());
  std::vector<Sym3> metric = dmp_metric(vertex_diffusion(sides.mesh(), solved.problem));
  parallel_for(metric.size(), [&](std::size_t v) {
    metric[v] = std::cbrt(determinant(own[v]) / determinant(metric[v])) * metric[v];
  });
  return sides.pack(std::move(metric));
}

}  // namespace anisotet
