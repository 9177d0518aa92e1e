#include <algorithm>
#include <memory>

#include "core/parallel.hpp"
#include "discrete/assembly.hpp"
#include "discrete/drain_terms.hpp"
#include "discrete/element_stiffness.hpp"
#include "discrete/surface_terms.hpp"
#include "discrete/tet_mass.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// For each vertex of a tetrahedron, its three edges in kTetEdges and their other ends.
constexpr std::array<std::array<std::array<int, 2>, 3>, 4> kSpokes{{{{{0, 1}, {1, 2}, {2, 3}}},
                                                                    {{{0, 0}, {3, 2}, {4, 3}}},
                                                                    {{{1, 0}, {3, 1}, {5, 3}}},
                                                                    {{{2, 0}, {4, 1}, {5, 2}}}}};

/// The couplings that surfaces and drains add, by node.
class SurfaceLinks {
 public:
  explicit SurfaceLinks(System& system) {
    const auto add = [&](const Link& link) {
      if (link.a == link.b || link.weight == 0) return;
      ends_.push_back({link.a, link.b});
      weights_.push_back(link.weight);
    };
    for_each_fracture_link(system.mesh, system.space, system.problem, add);
    for_each_barrier_link(system.mesh, system.space, system.problem, add);
    add_robin_terms(system, add);
    for_each_drain_link(system, add);
    at_node_ = elements_at_vertices(ends_, system.size());
  }

  void add_to(Index node, RowTerms& row) const {
    for (const Index k : at_node_[node])
      row.add(ends_[k][ends_[k][0] == node ? 1 : 0], weights_[k]);
  }

 private:
  std::vector<Edge> ends_;
  std::vector<double> weights_;
  Rows at_node_;
};

Laplacian with_surfaces(const System& system, const SurfaceLinks& links, const auto& add_tets) {
  return build_laplacian(system.size(), [&](std::size_t node, RowTerms& row) {
    if (!system.is_drain(node)) add_tets(static_cast<Index>(node), row);
    links.add_to(static_cast<Index>(node), row);
    return 0.0;
  });
}

/// The tuned kernel for linear elements. Their exchange is all in the uptake, which adds no
/// positive coupling.
Laplacian linear_matrix(const System& system, const SurfaceLinks& links) {
  const Mesh& mesh = system.mesh;
  const auto weights = std::make_unique_for_overwrite<std::array<double, 6>[]>(mesh.tets.size());
  parallel_for(mesh.tets.size(), [&, mean = MeanDiffusion(mesh, system.problem)](std::size_t t) {
    weights[t] = edge_weights(corners(mesh, mesh.tets[t]), mean(t));
  });
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  return with_surfaces(system, links, [&](Index v, RowTerms& row) {
    for (const Index t : balls[v]) {
      const Tet& tet = mesh.tets[t];
      const int own = (tet[1] == v) + 2 * (tet[2] == v) + 3 * (tet[3] == v);
      for (const auto& [edge, end] : kSpokes[own]) row.add(tet[end], weights[t][edge]);
    }
  });
}

Laplacian higher_order_matrix(const System& system, const Laplacian& surfaces) {
  const Mesh& mesh = system.mesh;
  const Space& space = system.space;

  std::optional<TetMass> exchange;
  if (!system.loads.uptake.empty())
    exchange.emplace(mesh, system.problem, &Law::exchange, load_rule(system, Assembly::whole),
                     space.order());
  const auto entries_of = [&](Batch tets, std::span<double> entries) {
    add_stiffness_entries(mesh, system.problem, space.order(), tets, entries);
    if (exchange) exchange->add_entries(tets, entries);
  };
  return add_tet_couplings(mesh, space, entries_of, surfaces);
}

}  // namespace

void assemble_matrix(System& system, Assembly assembly) {
  const SurfaceLinks links(system);
  const auto finished = [&](Laplacian matrix) {
    keep_own_couplings(matrix, system.halo, system.space.size(system.mesh));
    for (const Exchange& exchange : system.exchanges) matrix.leak[exchange.node] += exchange.weight;
    return matrix;
  };
  const auto of_surfaces = [&] { return with_surfaces(system, links, [](Index, RowTerms&) {}); };
  if (assembly == Assembly::surfaces || system.terms) {
    system.matrix = finished(of_surfaces());
  } else if (system.space.is_linear()) {
    system.matrix = finished(linear_matrix(system, links));
  } else {
    Laplacian surfaces = of_surfaces();
    system.matrix = finished(higher_order_matrix(system, surfaces));
    system.surfaces = finished(std::move(surfaces));
  }
  for (std::size_t v = 0; v < system.loads.uptake.size(); ++v)
    system.matrix.leak[v] += system.loads.uptake[v];
}

}  // namespace anisotet
