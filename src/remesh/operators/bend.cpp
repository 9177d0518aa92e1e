#include "remesh/operators/bend.hpp"

#include "remesh/operators/move.hpp"
#include "remesh/operators/split.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

bool bring_to_fit(Part& part, Index v) {
  const Kind kind = part.nodes[v].kind;
  if (!part.is_open(v) || kind == Kind::volume || kind == Kind::corner) return false;
  const Support support = support_of(part, v);
  if (!support.feature->smooth) return false;
  const Vec3 point = part.nodes[v].point, way = support.project(point) - point;
  const double slight = support.feature->is_true() ? tuning::kOffTheTruth : tuning::kOffTheFit;
  if (norm(way) < slight * support.feature->tolerance + 1e-14 * norm(point) &&
      quadratic(part.nodes[v].metric.tensor, way) < slight * slight)
    return false;
  for (const double share : {1.0, 0.5, 0.2}) {
    if (!place_vertex(part, v, point + share * way, tuning::kBendingLimits)) continue;
    for (const Index t : part.tets.at(v)) {
      for (const Index w : part.tets[t].v) part.pending[w] |= kEverything;
    }
    return true;
  }
  return false;
}

/// The longest edge of each cell that is too far from its fit.
template <std::size_t N>
void find_straying_edges(const Part& part, const CellStore<N>& cells,
                         const std::vector<Feature>& features, std::vector<Edge>& edges) {
  std::vector<Index> near(features.size(), kNone);
  for (Index c = 0; c < cells.end(); ++c) {
    if (!cells.in_use(c) || !features[cells[c].label].smooth) continue;
    const Feature& fit = features[cells[c].label];
    Edge longest{kNone, kNone};
    double length = tuning::kShortestToBend;
    for (std::size_t k = 0; k < N; ++k) {
      Edge edge{cells[c].v[k], cells[c].v[(k + 1) % N]};
      if (!part.is_open(edge[0])) std::swap(edge[0], edge[1]);
      if (!part.is_open(edge[0]) || part.length(edge[0], edge[1]) <= length) continue;
      longest = edge;
      length = part.length(edge[0], edge[1]);
    }
    if (longest[0] != kNone &&
        norm(part.nodes[longest[0]].point - part.nodes[longest[1]].point) > fit.shortest_to_split &&
        fit.straying(part.nodes.points(cells[c].v), near[cells[c].label]) > kShareOfSmoothTolerance)
      edges.push_back(longest);
  }
}

}  // namespace

std::size_t bend_to_surfaces(Part& part) {
  std::size_t changes = 0;
  for (Index v = 0; v < part.nodes.size(); ++v) changes += bring_to_fit(part, v);
  std::vector<Edge> edges;
  find_straying_edges(part, part.segments, part.geometry.curves, edges);
  find_straying_edges(part, part.triangles, part.geometry.patches, edges);
  for (const auto& [a, b] : edges)
    changes += split_edge(part, a, b, tuning::kBendingLimits) != kNone;
  return changes;
}

}  // namespace anisotet::remeshing
