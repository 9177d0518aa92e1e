#include "remesh/operators/reconnect.hpp"

#include <algorithm>

#include "remesh/operators/swap.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

/// Remembers some of the edges that could not be swapped, since several elements share each.
class Refusals {
 public:
  Refusals() { edges_.fill({kNone, kNone}); }

  /// False if the edge is known already.
  bool insert(const Edge& edge) {
    Edge& slot = edges_[(std::size_t(edge[0]) * 13 + edge[1]) % edges_.size()];
    if (slot[0] == edge[0] && slot[1] == edge[1]) return false;
    slot = edge;
    return true;
  }

 private:
  std::array<Edge, 256> edges_;
};

bool swap_away(Part& part, Index t, const tuning::SwapThresholds& thresholds, Refusals& refusals) {
  const Cell<4> tet = part.tets[t];
  const Sym3& metric = part.nodes.metric(tet.v[0], tet.label).tensor;
  const auto p = part.nodes.points(tet.v);
  std::array<double, 6> squares;
#pragma GCC unroll 6
  for (int e = 0; e < 6; ++e)
    squares[e] = quadratic(metric, p[kTetEdges[e][0]] - p[kTetEdges[e][1]]);
  const double longest = std::max(kLongest, std::sqrt(std::ranges::max(squares)));

  for (int tries = tet.distortion > thresholds.all_edges ? 6 : 1; tries > 0; --tries) {
    const auto e = std::ranges::max_element(squares) - squares.begin();
    squares[e] = 0;
    auto [a, b] =
        std::pair<Index, Index>(std::minmax(tet.v[kTetEdges[e][0]], tet.v[kTetEdges[e][1]]));
    if (!part.is_open(a)) std::swap(a, b);
    if (part.is_open(a) && refusals.insert({a, b}) && swap_edge(part, a, b, 0, longest))
      return true;
  }
  for (int k = 0; k < 4 && tet.distortion > thresholds.faces; ++k) {
    if (swap_face(part, t, k)) return true;
  }
  return false;
}

/// A multiple of the median, from a sample.
float upper_distortion(const Part& part) {
  std::vector<float> sample{0};
  for (Index t = 0; t < part.tets.end(); t += 1 + part.tets.end() / 200) {
    if (part.tets.in_use(t)) sample.push_back(part.tets[t].distortion);
  }
  const auto middle = sample.begin() + std::ssize(sample) / 2;
  std::ranges::nth_element(sample, middle);
  return *middle > tuning::kPoorMedian ? tuning::kPoorerThanMost * *middle : 0;
}

}  // namespace

void reconnect_around(Part& part, Index v) {
  Refusals refusals;
  // A swap rewrites the list, so a few elements may be seen twice or not at all.
  for (std::size_t i = 0; i < part.tets.at(v).size(); ++i) {
    const Index t = part.tets.at(v)[i];
    if (part.tets[t].distortion > tuning::kThoroughSwaps.longest_edge)
      swap_away(part, t, tuning::kThoroughSwaps, refusals);
  }
}

void reconnect_elements(Part& part, Effort effort) {
  tuning::SwapThresholds thresholds =
      effort == Effort::quick ? tuning::kQuickSwaps : tuning::kThoroughSwaps;
  // In a metric that no mesh can meet all elements are poor, and only the poorest are worth more.
  const float poor = upper_distortion(part);
  thresholds.faces = std::max(thresholds.faces, poor);
  thresholds.all_edges = std::max(thresholds.all_edges, poor);
  std::vector<std::uint8_t> due(part.nodes.size());
  for (Index v = 0; v < part.nodes.size(); ++v) {
    due[v] = part.take_pending(v, kReconnect);
    if (due[v] && effort == Effort::quick) part.nodes[v].pending |= kReconnect;
  }
  std::vector<Index> chosen;
  for (Index t = 0; t < part.tets.end(); ++t) {
    const Cell<4>& tet = part.tets[t];
    if (tet.distortion <= thresholds.longest_edge || !part.tets.in_use(t)) continue;
    if (due[tet.v[0]] | due[tet.v[1]] | due[tet.v[2]] | due[tet.v[3]]) chosen.push_back(t);
  }
  Refusals refusals;
  for (const Index t : chosen) {
    if (!part.tets.in_use(t) || part.tets[t].distortion <= thresholds.longest_edge) continue;
    // A swap puts one of its new elements under the old number.
    for (int swaps = 0;
         swaps < tuning::kMostSwapsInPlace && swap_away(part, t, thresholds, refusals); ++swaps) {
      if (!part.tets.in_use(t) || part.tets[t].distortion <= thresholds.longest_edge) break;
    }
  }
}

}  // namespace anisotet::remeshing
