#include "discrete/flux.hpp"

#include "core/parallel.hpp"
#include "discrete/surface_terms.hpp"
#include "model/terms.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

std::vector<Vec3> mean_fluxes(const Problem& problem, const MeshFunction& u,
                              const ValueRange& limits) {
  const Mesh& mesh = u.mesh();
  const Shapes<4> shapes(stiffness_rule(u.order() + (has_curved_elements(mesh) ? 1 : 0)),
                         u.order());
  const bool has_u = problem.traits_of_regions().is_nonlinear;
  std::vector<Vec3> fluxes(mesh.tets.size());
  for_each_batch(first_elements(fluxes.size()), [&](Batch tets) {
    std::vector<double> levels;
    for (std::size_t i = 0; i < tets.size() * shapes.rule.size() && has_u; ++i)
      levels.push_back(limits.nearest_to(
          u.value(tets[i / shapes.rule.size()], shapes.rule[i % shapes.rule.size()].at)));
    const std::vector<Sym3> tensors =
        sample_term(mesh, problem, &Law::diffusion, tets, shapes.rule, levels);
    const std::vector<double> mobilities =
        sample_term(mesh, problem, &Law::mobility, tets, shapes.rule, levels);
    std::size_t k = 0;
    for (const Index t : tets) {
      const Cell<4> cell(mesh, t, shapes);
      const LocalValues coefficients = u.on_tet(t);
      for (std::size_t q = 0; q < cell.points(); ++q, ++k)
        fluxes[t] -= cell.weight(q) / cell.measure * mobilities[k] / problem.copies *
                     (tensors[k] * cell.gradient(q, coefficients));
    }
  });
  return fluxes;
}

}  // namespace

Field flux_field(const Problem& problem, const MeshFunction& u, const ValueRange& limits) {
  Field field{"flux", 3, {}};
  field.values.reserve(3 * u.mesh().tets.size());
  for (const Vec3& flux : mean_fluxes(problem, u, limits))
    field.values.insert(field.values.end(), {flux.x, flux.y, flux.z});
  return field;
}

Vec3 integrated_flux(const Problem& problem, const MeshFunction& u) {
  const Mesh& mesh = u.mesh();
  const std::vector<Vec3> fluxes = mean_fluxes(problem, u, kAllValues);
  Vec3 total = parallel_reduce(
      own_tets(mesh), Vec3{},
      [&](Vec3& sum, std::size_t t) { sum += volume_of_tet(mesh, t) * fluxes[t]; },
      [](Vec3& sum, const Vec3& part) { sum += part; });
  // Each link carries its weight times the drop in u, from one node's place to the other's.
  for_each_fracture_link(mesh, u.space(), problem, [&](const Link& link) {
    if (vertex_halo(mesh).owns_cell(mesh.triangles[link.triangle]))
      total += link.weight * (u.coefficient(link.a) - u.coefficient(link.b)) *
               (u.space().place(mesh, link.b) - u.space().place(mesh, link.a));
  });
  return team_of(mesh).sum(total);
}

}  // namespace anisotet
