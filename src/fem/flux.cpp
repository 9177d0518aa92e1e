#include "fem/flux.hpp"

#include "core/parallel.hpp"
#include "fem/element.hpp"

namespace anisotet {

Vec3 element_flux(const Mesh& mesh, const Problem& problem, std::span<const double> u,
                  std::size_t tet) {
  return -(mean_diffusion(mesh, problem, tet) * gradient_on(mesh, mesh.tets[tet], u));
}

Field flux_field(const Mesh& mesh, const Problem& problem, std::span<const double> u) {
  Field field{"flux", 3, std::vector<double>(3 * mesh.tets.size())};
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    const Vec3 flux = element_flux(mesh, problem, u, t);
    for (int axis = 0; axis < 3; ++axis) field.values[3 * t + axis] = component(flux, axis);
  });
  return field;
}

Vec3 integrated_flux(const Mesh& mesh, const Problem& problem, std::span<const double> u) {
  Vec3 total = parallel_reduce(
      mesh.tets.size(), Vec3{},
      [&](Vec3& sum, std::size_t t) {
        sum += volume(corners(mesh, mesh.tets[t])) * element_flux(mesh, problem, u, t);
      },
      [](Vec3& sum, const Vec3& part) { sum += part; });
  // Each edge carries its weight times the drop in u, over its own length.
  for_each_fracture_edge(mesh, problem, [&](Index a, Index b, double weight) {
    total += weight * (u[a] - u[b]) * (mesh.points[b] - mesh.points[a]);
  });
  return total;
}

}  // namespace anisotet
