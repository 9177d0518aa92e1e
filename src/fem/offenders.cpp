#include "fem/offenders.hpp"

#include <algorithm>

#include "fem/element.hpp"

namespace anisotet {
namespace {

double strength_of(std::span<const PositiveEdge> edges, Index a, Index b) {
  const Edge edge{std::min(a, b), std::max(a, b)};
  const auto found = std::ranges::lower_bound(edges, edge, {}, &PositiveEdge::edge);
  return found != edges.end() && found->edge == edge ? found->strength : 0;
}

}  // namespace

Offenders offending_elements(const Mesh& mesh, const Problem& problem, const Solution& solution) {
  Offenders offenders;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const Tet& tet = mesh.tets[t];
    const auto weights = edge_weights(corners(mesh, tet), mean_diffusion(mesh, problem, t));
    double coupling = 0, excess = 0;
    for (int k = 0; k < 6; ++k) {
      if (weights[k] >= 0) continue;
      const auto [a, b] = kTetEdges[k];
      coupling = std::max(coupling, strength_of(solution.positive_edges, tet[a], tet[b]));
    }
    for (const Index v : tet)
      excess = std::max(excess, solution.verdict.bounds.excess(solution.u[v]));
    if (coupling == 0 && excess == 0) continue;
    offenders.tets.push_back(static_cast<Index>(t));
    offenders.coupling.push_back(coupling);
    offenders.excess.push_back(excess);
  }
  return offenders;
}

}  // namespace anisotet
