#include "model/element.hpp"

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

std::array<double, 6> edge_weight_terms(const std::array<Vec3, 4>& p, const Sym3& diffusion) {
  const auto size_of = [](const Vec3& v) {
    return Vec3{std::abs(v.x), std::abs(v.y), std::abs(v.z)};
  };
  const auto cross_terms = [&](const Vec3& first, const Vec3& second) {
    const Vec3 a = size_of(first), b = size_of(second);
    return Vec3{a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z, a.x * b.y + a.y * b.x};
  };
  const Vec3 a = p[1] - p[0], b = p[2] - p[0], c = p[3] - p[0];
  const std::array n{cross_terms(c - a, b - a), cross_terms(b, c), cross_terms(c, a),
                     cross_terms(a, b)};
  Sym3 d = (1 / (36 * volume(p))) * diffusion;
  d = {d.xx, std::abs(d.xy), std::abs(d.xz), d.yy, std::abs(d.yz), d.zz};
  std::array<double, 6> terms{};
  for (int k = 0; k < 6; ++k) terms[k] = dot(d * n[kTetEdges[k][0]], n[kTetEdges[k][1]]);
  return terms;
}

}  // namespace anisotet
