#include "discrete/flux.hpp"

#include "core/parallel.hpp"
#include "discrete/surface_terms.hpp"
#include "model/element.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

Vec3 mean_flux(const Problem& problem, const MeshFunction& u, std::size_t t) {
  const Mesh& mesh = u.mesh();
  if (u.order() == 1) return -(mean_diffusion(mesh, problem, t) * u.gradient(t, kTetCentre));
  const auto p = corners(mesh, mesh.tets[t]);
  const Coefficient<Sym3>& diffusion = material_of(problem, mesh.regions[t]).diffusion;
  Vec3 flux;
  for (const auto& point : stiffness_rule(u.order())) {
    flux -= point.weight * (diffusion(point.place(p)) * u.gradient(t, point.at));
  }
  return flux;
}

}  // namespace

Field flux_field(const Problem& problem, const MeshFunction& u) {
  Field field{"flux", 3, std::vector<double>(3 * u.mesh().tets.size())};
  parallel_for(u.mesh().tets.size(), [&](std::size_t t) {
    const Vec3 flux = mean_flux(problem, u, t);
    for (int axis = 0; axis < 3; ++axis) field.values[3 * t + axis] = component(flux, axis);
  });
  return field;
}

Vec3 integrated_flux(const Problem& problem, const MeshFunction& u) {
  const Mesh& mesh = u.mesh();
  Vec3 total = parallel_reduce(
      own_tets(mesh), Vec3{},
      [&](Vec3& sum, std::size_t t) {
        sum += volume(corners(mesh, mesh.tets[t])) * mean_flux(problem, u, t);
      },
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
