#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"
#include "fem/element.hpp"
#include "fem/quadrature.hpp"
#include "fem/system.hpp"

namespace anisotet {
namespace {

/// The integrals of f times each vertex's hat function over a simplex of this volume or area.
template <std::size_t N>
std::array<double, N> shares_of(const Coefficient<double>& f, const std::array<Vec3, N>& p,
                                double measure, std::span<const QuadraturePoint<N>> rule,
                                Signs& signs) {
  std::array<double, N> shares{};
  if (f.is_constant()) {
    signs.note(f.constant, centroid(p));
    shares.fill(f.constant * measure / N);
    return shares;
  }
  for (const auto& point : rule) {
    const Vec3 place = point.place(p);
    const double value = f(place);
    signs.note(value, place);
    for (std::size_t k = 0; k < N; ++k) shares[k] += point.weight * measure * value * point.at[k];
  }
  return shares;
}

void add_sources(const Mesh& mesh, const Problem& problem, Loads& loads) {
  const bool none = std::ranges::all_of(problem.materials, [](const auto& entry) {
    return entry.second.source.is_constant() && entry.second.source.constant == 0;
  });
  if (none) return;
  std::vector<std::array<double, 4>> shares(mesh.tets.size());
  loads.source_signs = parallel_reduce(
      mesh.tets.size(), Signs{},
      [&](Signs& signs, std::size_t t) {
        const auto p = corners(mesh, mesh.tets[t]);
        const Material& material = material_of(problem, mesh.regions[t]);
        shares[t] = shares_of(material.source, p, volume(p), tet_quadrature(), signs);
      },
      [](Signs& signs, const Signs& later) { signs.merge(later); });
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    for (int k = 0; k < 4; ++k) loads.at_vertex[mesh.tets[t][k]] += shares[t][k];
  }
  loads.source =
      parallel_sum(mesh.points.size(), [&](std::size_t v) { return loads.at_vertex[v]; });
}

void add_inflows(const Mesh& mesh, const Problem& problem, Loads& loads) {
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Surface& surface = surface_of(mesh, problem, t);
    if (surface.kind != Surface::Kind::inflow) continue;
    const auto p = corners(mesh, mesh.triangles[t]);
    const auto shares = shares_of(surface.value, p, norm(area_vector(p)), triangle_quadrature(),
                                  loads.inflow_signs);
    for (int k = 0; k < 3; ++k) loads.at_vertex[mesh.triangles[t][k]] += shares[k];
    loads.inflow[mesh.triangle_tags[t]] += std::accumulate(shares.begin(), shares.end(), 0.0);
  }
}

}  // namespace

Loads integrate_loads(const Mesh& mesh, const Problem& problem) {
  Loads loads;
  loads.at_vertex.resize(mesh.points.size());
  add_sources(mesh, problem, loads);
  add_inflows(mesh, problem, loads);
  return loads;
}

}  // namespace anisotet
