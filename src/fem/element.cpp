#include "fem/element.hpp"

#include <fmt/core.h>

#include "anisotet/error.hpp"

namespace anisotet {

const Material& material_of(const Problem& problem, int region) {
  const auto found = problem.materials.find(region);
  if (found != problem.materials.end()) return found->second;
  throw InputError(fmt::format("region {} has no material; give it one", region));
}

const Surface& surface_of(const Mesh& mesh, const Problem& problem, std::size_t triangle) {
  static const Surface sealed;
  const auto found = problem.surfaces.find(mesh.triangle_tags[triangle]);
  return found == problem.surfaces.end() ? sealed : found->second;
}

Sym3 mean_diffusion(const Material& material, const std::array<Vec3, 4>& p) {
  if (material.diffusion.is_constant()) return material.diffusion.constant;
  // The four-point rule of degree 2.
  const Vec3 centre = centroid(p);
  const double reach = 1 / std::sqrt(5.0);
  Sym3 sum;
  for (const Vec3& corner : p) sum += material.diffusion(centre + reach * (corner - centre));
  return 0.25 * sum;
}

std::array<double, 6> edge_weights(const std::array<Vec3, 4>& p, const Sym3& diffusion) {
  const Vec3 a = p[1] - p[0], b = p[2] - p[0], c = p[3] - p[0];
  const Vec3 n0 = cross(c - a, b - a), n1 = cross(b, c), n2 = cross(c, a), n3 = cross(a, b);
  const Sym3 d = (-1 / (6 * std::abs(dot(n3, c)))) * diffusion;
  const Vec3 d0 = d * n0, d1 = d * n1;
  return {dot(d0, n1), dot(d0, n2), dot(d0, n3), dot(d1, n2), dot(d1, n3), dot(d * n2, n3)};
}

void for_each_fracture_edge(const Mesh& mesh, const Problem& problem,
                            const std::function<void(Index, Index, double)>& visit) {
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const double conductance = surface_of(mesh, problem, t).triangle_conductance();
    if (conductance == 0) continue;
    const Triangle& triangle = mesh.triangles[t];
    const auto p = corners(mesh, triangle);
    // Half the cotangent of the opposite angle.
    const double scale = conductance / (4 * norm(area_vector(p)));
    for (int k = 0; k < 3; ++k) {
      const int a = (k + 1) % 3, b = (k + 2) % 3;
      visit(triangle[a], triangle[b], scale * dot(p[a] - p[k], p[b] - p[k]));
    }
  }
}

Vec3 gradient_on(const Mesh& mesh, const Tet& tet, std::span<const double> u) {
  const auto gradients = barycentric_gradients(corners(mesh, tet));
  Vec3 gradient;
  for (int k = 1; k < 4; ++k) gradient += (u[tet[k]] - u[tet[0]]) * gradients[k];
  return gradient;
}

}  // namespace anisotet
