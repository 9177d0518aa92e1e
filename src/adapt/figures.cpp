#include "adapt/figures.hpp"

#include "fem/element.hpp"

namespace anisotet {

ElementTensor inverse_diffusion_shapes(const Mesh& mesh, const Problem& problem,
                                       ElementTensor sizes) {
  return [&mesh, &problem, sizes = std::move(sizes)](Index t) {
    const Sym3 shape = inverse(mean_diffusion(mesh, problem, t));
    return std::cbrt((sizes ? determinant(sizes(t)) : 1) / determinant(shape)) * shape;
  };
}

Figures measure_solution(const Mesh& mesh, const Problem& problem, const Solution& solution,
                         const ElementTensor& reference) {
  Figures figures;
  figures.elements = mesh.tets.size();
  figures.vertices = mesh.points.size();
  figures.u_min = solution.u_min;
  figures.u_max = solution.u_max;
  if (problem.exact) figures.errors = error_norms(mesh, solution.u, *problem.exact);
  figures.uniformity = uniformity(mesh, reference);
  figures.conditions =
      sufficient_conditions(mesh, [&](Index t) { return mean_diffusion(mesh, problem, t); });
  figures.verdict = solution.verdict;
  figures.balance = solution.balance;
  figures.work = solution.work;
  return figures;
}

}  // namespace anisotet
