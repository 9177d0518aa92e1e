#include <algorithm>

#include "core/parallel.hpp"
#include "discrete/system.hpp"
#include "model/element.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

/// The integrals of f times each polynomial over a simplex of this volume or area.
template <std::size_t N>
LocalValues shares_of(const Coefficient<double>& f, const std::array<Vec3, N>& p, double measure,
                      int order, std::span<const QuadraturePoint<N>> rule, Signs& signs) {
  const Basis& basis = basis_of(N, order);
  LocalValues shares{};
  if (f.is_constant()) {
    signs.note(f.constant, centroid(p));
    shares.fill(f.constant * measure / basis.size());
    return shares;
  }
  for (const auto& point : rule) {
    const Vec3 place = point.place(p);
    const double value = f(place);
    signs.note(value, place);
    for (int i = 0; i < basis.size(); ++i) {
      shares[i] += point.weight * measure * value * basis.value(i, point.at);
    }
  }
  return shares;
}

void add_sources(System& system, std::span<const QuadraturePoint<4>> rule) {
  const Mesh& mesh = system.mesh;
  Loads& loads = system.loads;
  const bool none = std::ranges::all_of(system.problem.materials, [](const auto& entry) {
    return entry.second.source.is_constant() && entry.second.source.constant == 0;
  });
  if (none) return;
  // A batch at a time: the integrals on threads, their sums in a fixed order.
  constexpr std::size_t kBatch = 8 * kBlockSize;
  std::vector<LocalValues> shares(std::min(kBatch, mesh.tets.size()));
  for (std::size_t first = 0; first < mesh.tets.size(); first += kBatch) {
    const std::size_t count = std::min(kBatch, mesh.tets.size() - first);
    loads.source_signs.merge(parallel_reduce(
        count, Signs{},
        [&](Signs& signs, std::size_t i) {
          const auto p = corners(mesh, mesh.tets[first + i]);
          const Material& material = material_of(system.problem, mesh.regions[first + i]);
          shares[i] = shares_of(material.source, p, volume(p), system.space.order(), rule, signs);
        },
        [](Signs& signs, const Signs& later) { signs.merge(later); }));
    for (std::size_t i = 0; i < count; ++i) {
      const LocalNodes nodes = system.space.of_tet(mesh, first + i);
      for (int k = 0; k < nodes.count; ++k) {
        if (system.halo.owns(nodes[k])) loads.at_node[nodes[k]] += shares[i][k];
      }
    }
  }
  loads.source = system.halo.team().sum(sum_of(loads.at_node));
  loads.source_signs = merged_on(system, loads.source_signs);
}

void add_inflows(System& system, std::span<const QuadraturePoint<3>> rule) {
  const Mesh& mesh = system.mesh;
  Loads& loads = system.loads;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Surface& surface = surface_of(mesh, system.problem, t);
    if (surface.kind != Surface::Kind::inflow) continue;
    const auto p = corners(mesh, mesh.triangles[t]);
    const LocalValues shares = shares_of(surface.value, p, norm(area_vector(p)),
                                         system.space.order(), rule, loads.inflow_signs);
    const LocalNodes nodes = system.space.of_triangle(mesh, t);
    for (int k = 0; k < nodes.count; ++k) {
      if (!system.halo.owns(nodes[k])) continue;
      loads.at_node[nodes[k]] += shares[k];
      loads.inflow[mesh.triangle_tags[t]] += shares[k];
    }
  }
  loads.inflow = system.halo.team().sum(std::move(loads.inflow));
  loads.inflow_signs = merged_on(system, loads.inflow_signs);
}

}  // namespace

void integrate_loads(System& system, Assembly assembly) {
  const bool whole = assembly == Assembly::whole;
  system.loads.at_node.resize(system.size());
  add_sources(system, whole ? tet_quadrature() : fourteen_point_rule());
  add_inflows(system, whole ? triangle_quadrature() : twelve_point_rule());
}

}  // namespace anisotet
