#include <algorithm>
#include <memory>

#include "anisotet/error.hpp"
#include "core/parallel.hpp"
#include "fem/element.hpp"
#include "fem/system.hpp"

namespace anisotet {
namespace {

/// For each vertex of a tetrahedron, its three edges in kTetEdges and their other ends.
constexpr std::array<std::array<std::array<int, 2>, 3>, 4> kSpokes{{{{{0, 1}, {1, 2}, {2, 3}}},
                                                                    {{{0, 0}, {3, 2}, {4, 3}}},
                                                                    {{{1, 0}, {3, 1}, {5, 3}}},
                                                                    {{{2, 0}, {4, 1}, {5, 2}}}}};

/// Couplings that surfaces add: along fractures and across barriers.
struct Links {
  std::vector<Edge> ends;
  std::vector<double> weights;

  void add(Index a, Index b, double weight) {
    if (a == b || weight == 0) return;
    ends.push_back({a, b});
    weights.push_back(weight);
  }
};

/// The rule at the vertices joins each only to its twin, so it adds no positive coupling.
void link_across_barriers(const Mesh& mesh, const Problem& problem, Links& links) {
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto transmissibility = surface_of(mesh, problem, t).transmissibility;
    if (!transmissibility) continue;
    const Triangle& front = mesh.triangles[t++];
    if (t == mesh.triangles.size() || corners(mesh, front) != corners(mesh, mesh.triangles[t])) {
      throw Error("the mesh has not been cut at its barriers");
    }
    const double weight = *transmissibility * norm(area_vector(corners(mesh, front))) / 3;
    for (int k = 0; k < 3; ++k) links.add(front[k], mesh.triangles[t][k], weight);
  }
}

}  // namespace

Laplacian stiffness_matrix(const Mesh& mesh, const Problem& problem) {
  const auto weights = std::make_unique_for_overwrite<std::array<double, 6>[]>(mesh.tets.size());
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    const auto p = corners(mesh, mesh.tets[t]);
    weights[t] = edge_weights(p, mean_diffusion(material_of(problem, mesh.regions[t]), p));
  });
  Links links;
  for_each_fracture_edge(mesh, problem, [&](Index a, Index b, double w) { links.add(a, b, w); });
  link_across_barriers(mesh, problem, links);

  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  const Rows links_at = elements_at_vertices(links.ends, mesh.points.size());
  return build_laplacian(mesh.points.size(), [&](std::size_t vertex, RowTerms& row) {
    const auto v = static_cast<Index>(vertex);
    for (const Index t : balls[v]) {
      const Tet& tet = mesh.tets[t];
      const int own = (tet[1] == v) + 2 * (tet[2] == v) + 3 * (tet[3] == v);
      for (const auto& [edge, end] : kSpokes[own]) row.add(tet[end], weights[t][edge]);
    }
    for (const Index k : links_at[v]) {
      row.add(links.ends[k][links.ends[k][0] == v ? 1 : 0], links.weights[k]);
    }
    return 0.0;
  });
}

}  // namespace anisotet
