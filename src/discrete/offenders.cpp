#include "discrete/offenders.hpp"

#include <algorithm>

#include "model/terms.hpp"
#include "space/extremes.hpp"

namespace anisotet {
namespace {

double strength_of(std::span<const PositiveEdge> edges, Index a, Index b) {
  const Edge edge{std::min(a, b), std::max(a, b)};
  const auto found = std::ranges::lower_bound(edges, edge, {}, &PositiveEdge::edge);
  return found != edges.end() && found->edge == edge ? found->strength : 0;
}

}  // namespace

Offenders offending_elements(const Mesh& mesh, const Problem& problem, const Solution& solution) {
  const MeshFunction u = solution.on(mesh);
  const ValueBounds& bounds = solution.verdict.bounds;
  const MeanDiffusion mean(mesh, problem);
  Offenders offenders;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const Tet& tet = mesh.tets[t];
    const auto weights = edge_weights(corners(mesh, tet), mean(t));
    double coupling = 0;
    for (int k = 0; k < 6; ++k) {
      if (weights[k] >= 0) continue;
      const auto [a, b] = kTetEdges[k];
      coupling = std::max(coupling, strength_of(solution.positive_edges, tet[a], tet[b]));
    }
    const auto [least, most] = extremes_of(basis_of(4, u.order()), u.on_tet(t));
    const double excess = std::max(bounds.excess(least.value), bounds.excess(most.value));
    if (coupling == 0 && excess == 0) continue;
    offenders.tets.push_back(static_cast<Index>(t));
    offenders.coupling.push_back(coupling);
    offenders.excess.push_back(excess);
  }
  return offenders;
}

}  // namespace anisotet
