#include <algorithm>

#include "remesh/operators.hpp"

namespace anisotet::remeshing {
namespace {

/// Elements better than this are left alone: no swap around them is likely to pay.
#define kGoodEnough TUNE(GOOD, 1.25)

/// Tries the longer edges and then the faces of one element. `tried` holds the edges that failed.
bool swap_away(Part& part, Index t, std::vector<Edge>& tried) {
  const Cell<4> tet = part.tets[t];
  const Sym3& metric = part.nodes.metric(tet.v[0], tet.label).tensor;
  std::array<std::pair<double, int>, 6> edges;
  for (int e = 0; e < 6; ++e) {
    const auto [i, j] = kTetEdges[e];
    edges[e] = {-quadratic(metric, part.nodes[tet.v[i]].point - part.nodes[tet.v[j]].point), e};
  }
  const bool poor = tet.distortion > TUNE(POOR, 1.8);
  for (int n = 0; n < (poor ? 6 : TUNE(NEDGE, 1)); ++n) {
    std::iter_swap(edges.begin() + n, std::min_element(edges.begin() + n, edges.end()));
    auto [a, b] = Edge{tet.v[kTetEdges[edges[n].second][0]], tet.v[kTetEdges[edges[n].second][1]]};
    if (b < a) std::swap(a, b);
    if (!part.is_open(a)) std::swap(a, b);
    if (!part.is_open(a) || std::ranges::find(tried, Edge{a, b}) != tried.end()) continue;
    const double longest = std::max(TUNE(SWAP_LONG, kLongest), std::sqrt(-edges[0].first));
    if (swap_edge(part, a, b, 0, longest)) return true;
    tried.push_back({a, b});
  }
  for (int k = 0; k < 4 && tet.distortion > TUNE(FACE, 1.5); ++k) {
    if (swap_face(part, t, k)) return true;
  }
  return false;
}

template <class Chosen>
int swap_away_chosen(Part& part, Index v, std::vector<Edge>& tried, const Chosen& chosen) {
  int swaps = 0;
  tried.clear();
  // A swap rewrites the list, so a few elements may be seen twice or wait for the next sweep.
  for (std::size_t i = 0; i < part.tets.at(v).size(); ++i) {
    const Index t = part.tets.at(v)[i];
    if (part.tets[t].distortion > kGoodEnough && chosen(part.tets[t]))
      swaps += swap_away(part, t, tried);
  }
  return swaps;
}

}  // namespace

int reconnect_around(Part& part, Index v) {
  thread_local std::vector<Edge> tried;
  return swap_away_chosen(part, v, tried, [](const Cell<4>&) { return true; });
}

std::size_t reconnect(Part& part) {
  std::size_t swaps = 0;
  std::vector<Edge> tried;
  for (Index v = 0; v < part.nodes.size(); ++v) {
    if (!part.take_pending(v, kReconnect)) continue;
    swaps += swap_away_chosen(part, v, tried, [&](const Cell<4>& tet) {
      // Each element is seen once, from the last of its vertices that the sweep will visit.
      return std::ranges::none_of(tet.v, [&](Index w) {
        return w > v && (part.nodes[w].pending & kReconnect) && part.is_open(w);
      });
    });
  }
  return swaps;
}

}  // namespace anisotet::remeshing
