#include "discrete/pointwise/divergence.hpp"

#include <cmath>

#include "mesh/adjacency.hpp"
#include "mesh/elements.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// Differences are taken over this share of an element. One counts as none below the second share
/// of the speed, for each length of the element.
constexpr double kDivergenceStep = 1e-4, kNoDivergence = 1e-6;
/// The velocity at a face is taken this share of the way into each element.
constexpr double kBesideFace = 1e-9;
/// For each tetrahedron: either side of its centre along three edges, and beside its four faces.
constexpr std::size_t kSamplesInTet = 10, kFirstAtFace = 6;

std::vector<Vec3> sample_velocities(const System& system) {
  const Mesh& mesh = system.mesh;
  return sample_items<Vec3>(
      mesh.tets.size(), kSamplesInTet,
      [&](std::size_t t) -> auto& { return law_of<4>(mesh, system.problem, t).velocity; },
      [&](std::size_t t, const auto& put) {
        const std::array<Vec3, 4> p = corners(mesh, mesh.tets[t]);
        for (int k = 1; k < 4; ++k) {
          for (const double step : {kDivergenceStep, -kDivergenceStep})
            put(centroid(p) + step * (p[k] - p[0]));
        }
        const ElementMap<4> map(mesh, t);
        for (int k = 0; k < 4; ++k) {
          std::array<double, 4> at{};
          at.fill((1 - kBesideFace) / 3);
          at[k] = kBesideFace;
          put(map.place(at));
        }
      });
}

}  // namespace

Signs signs_of_divergence(const System& system) {
  const Mesh& mesh = system.mesh;
  const std::vector<Vec3> velocities = sample_velocities(system);
  const std::vector<Tet> across = tet_neighbours(mesh);
  const auto normal_of = [&](std::size_t t, int k) {
    std::array<double, 4> at{1.0 / 3, 1.0 / 3, 1.0 / 3, 1.0 / 3};
    at[k] = 0;
    return -normalized(barycentric_gradients(ElementMap<4>(mesh, t).tangent(at))[k]);
  };
  double fastest = 0;
  for (const Vec3& velocity : velocities) fastest = std::max(fastest, norm(velocity));
  const double least = kNoDivergence * team_of(mesh).max(fastest);
  Signs signs;
  const auto note = [&](double speed, const Vec3& place) {
    signs.note(std::abs(speed) > least ? speed : 0, place);
  };
  for (std::size_t t = 0; t < own_tets(mesh); ++t) {
    const std::array<Vec3, 4> p = corners(mesh, mesh.tets[t]), hats = barycentric_gradients(p);
    const Vec3* own = &velocities[kSamplesInTet * t];
    double divergence = 0;
    for (std::size_t k = 0; k < 3; ++k)
      divergence += dot(hats[k + 1], own[2 * k] - own[2 * k + 1]) / (2 * kDivergenceStep);
    note(divergence / (norm(hats[1]) + norm(hats[2]) + norm(hats[3])), centroid(p));
    for (int k = 0; k < 4; ++k) {
      const Index other = across[t][k];
      if (other == kNone) continue;
      const std::size_t back = std::ranges::find(across[other], Index(t)) - across[other].begin();
      const Vec3 jump =
          velocities[kSamplesInTet * other + kFirstAtFace + back] - own[kFirstAtFace + k];
      if (norm(jump) > least)
        note(dot(jump, normal_of(t, k)), centroid(corners(mesh, face_of(mesh.tets[t], k))));
    }
  }
  const Barriers barriers = system.problem.barriers();
  if (barriers.empty()) return merged_on(system, signs);
  const std::vector<Index> tets =
      tets_of_triangles(mesh, barriers, elements_at_vertices(mesh.tets, mesh.points.size()));
  for (std::size_t f = 0; f < tets.size(); ++f) {
    if (!barriers.contains(mesh.triangle_tags[f]) || tets[f] >= Index(own_tets(mesh))) continue;
    const int k = face_with(mesh.tets[tets[f]], mesh.triangles[f]);
    note(-dot(velocities[kSamplesInTet * tets[f] + kFirstAtFace + k], normal_of(tets[f], k)),
         centroid(corners(mesh, mesh.triangles[f])));
  }
  return merged_on(system, signs);
}

}  // namespace anisotet
