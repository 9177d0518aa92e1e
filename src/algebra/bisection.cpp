#include "algebra/bisection.hpp"

#include <algorithm>
#include <numeric>
#include <queue>
#include <utility>

#include "core/watch.hpp"

namespace anisotet {
namespace {

constexpr std::size_t kCoarsestVertices = 24;
/// A side may have this share of the weight.
constexpr double kHeaviestSide = 0.6;
constexpr int kMostRefinements = 3, kMostMovesInVain = 40;
/// Larger graphs are worth several starts.
constexpr std::size_t kVerticesForEachStart = 100, kMostStarts = 6;

struct WeightedGraph {
  Rows neighbours;
  std::vector<int> edge_weights, weights;

  Index size() const { return Index(weights.size()); }
  template <class Visit>
  void for_edges(Index v, const Visit& visit) const {
    for (Index k = neighbours.offsets[v]; k < neighbours.offsets[v + 1]; ++k)
      visit(neighbours.items[k], edge_weights[k]);
  }
};

/// Joins each vertex to the free neighbour with the heaviest edge for its weight.
WeightedGraph matched(const WeightedGraph& fine, std::vector<Index>& coarse_of) {
  coarse_of.assign(fine.size(), kNone);
  std::vector<Edge> pairs;
  for (Index v = 0; v < fine.size(); ++v) {
    if (coarse_of[v] != kNone) continue;
    Index partner = v;
    double best = 0;
    fine.for_edges(v, [&](Index w, int weight) {
      const double strength = double(weight) / fine.weights[w];
      if (coarse_of[w] == kNone && strength > best)
        std::tie(best, partner) = std::pair{strength, w};
    });
    coarse_of[v] = coarse_of[partner] = Index(pairs.size());
    pairs.push_back({v, partner});
  }
  WeightedGraph coarse;
  std::vector<Index>& items = coarse.neighbours.items;
  items.reserve(fine.edge_weights.size());
  coarse.edge_weights.reserve(fine.edge_weights.size());
  std::vector<Index> places(pairs.size(), kNone);
  for (const auto [a, b] : pairs) {
    const auto add = [&, own = coarse_of[a]](Index w, int weight) {
      if (coarse_of[w] == own) return;
      Index& place = places[coarse_of[w]];
      if (place < coarse.neighbours.offsets.back()) {
        place = Index(items.size());
        items.push_back(coarse_of[w]);
        coarse.edge_weights.push_back(0);
      }
      coarse.edge_weights[place] += weight;
    };
    fine.for_edges(a, add);
    if (b != a) fine.for_edges(b, add);
    coarse.weights.push_back(fine.weights[a] + (b != a ? fine.weights[b] : 0));
    coarse.neighbours.offsets.push_back(Index(items.size()));
  }
  return coarse;
}

class GraphCut {
 public:
  GraphCut(const WeightedGraph& graph, std::vector<std::uint8_t> given)
      : sides(std::move(given)), graph_(&graph), gains_(graph.size()) {
    for (Index v = 0; v < graph.size(); ++v) {
      weights_[sides[v]] += graph.weights[v];
      graph.for_edges(v, [&](Index w, int weight) {
        gains_[v] += sides[w] != sides[v] ? weight : -weight;
        cut_ += sides[w] > sides[v] ? weight : 0;
      });
    }
  }

  /// From a graph that is all on side zero, by the vertices that cost least.
  void grow_from(Index v) {
    for (move(v); weights_[1] < (1 - kHeaviestSide) * (weights_[0] + weights_[1]); move(v)) {
      v = kNone;
      for (Index w = 0; w < graph_->size(); ++w) {
        if (sides[w] == 0 && (v == kNone || gains_[w] > gains_[v])) v = w;
      }
    }
  }

  void refine() {
    for (int pass = 0; pass < kMostRefinements && move_while_it_pays(); ++pass) heed_stop();
  }

  /// The imbalance beyond what is allowed, and then the cut for its evenness.
  std::pair<double, double> cost() const {
    const double share = double(std::max(weights_[0], weights_[1])) / (weights_[0] + weights_[1]);
    return {std::max(0.0, share - kHeaviestSide), cut_ / (share * (1 - share) + 1e-9)};
  }

  std::vector<std::uint8_t> sides;

 private:
  void move(Index v) {
    weights_[sides[v]] -= graph_->weights[v];
    weights_[sides[v] ^= 1] += graph_->weights[v];
    cut_ -= std::exchange(gains_[v], -gains_[v]);
    graph_->for_edges(v, [&](Index w, int weight) {
      gains_[w] += sides[w] == sides[v] ? -2 * weight : 2 * weight;
    });
  }

  /// Each vertex moves once, from the heavier side, and the moves after the best cut are undone.
  bool move_while_it_pays() {
    std::array<std::priority_queue<std::pair<int, Index>>, 2> waiting;
    for (Index v = 0; v < graph_->size(); ++v) {
      if (std::ranges::any_of(graph_->neighbours[v], [&](Index w) { return sides[w] != sides[v]; }))
        waiting[sides[v]].emplace(gains_[v], v);
    }
    std::vector<bool> has_moved(graph_->size());
    std::vector<Index> moves;
    std::size_t kept = 0;
    const std::size_t patience = std::clamp(graph_->size() / 8, 2, kMostMovesInVain);
    for (auto best = cost(); moves.size() < kept + patience;) {
      for (auto& queue : waiting) {
        while (!queue.empty() &&
               (has_moved[queue.top().second] || queue.top().first != gains_[queue.top().second]))
          queue.pop();
      }
      const int heavier = weights_[1] > weights_[0] ? 1 : 0;
      if (waiting[heavier].empty()) break;
      const bool has_room =
          weights_[heavier] < (kHeaviestSide - 0.02) * (weights_[0] + weights_[1]);
      const bool other_gains = !waiting[1 - heavier].empty() &&
                               waiting[1 - heavier].top().first > waiting[heavier].top().first;
      const Index v =
          moves.emplace_back(waiting[has_room && other_gains ? 1 - heavier : heavier].top().second);
      has_moved[v] = true;
      move(v);
      for (const Index w : graph_->neighbours[v]) {
        if (!has_moved[w]) waiting[sides[w]].emplace(gains_[w], w);
      }
      if (cost() < best) std::tie(best, kept) = std::pair{cost(), moves.size()};
    }
    for (; moves.size() > kept; moves.pop_back()) move(moves.back());
    return kept > 0;
  }

  const WeightedGraph* graph_;
  std::vector<int> gains_;
  std::array<int, 2> weights_{};
  int cut_ = 0;
};

std::vector<std::uint8_t> bisect_level(const WeightedGraph& graph, std::size_t starts) {
  if (graph.weights.size() > kCoarsestVertices) {
    std::vector<Index> coarse_of;
    const WeightedGraph coarse = matched(graph, coarse_of);
    std::vector<std::uint8_t> sides(graph.size());
    if (coarse.size() > 0.95 * graph.size()) {
      // It has hardly any edges to cut.
      std::fill(sides.begin() + graph.size() / 2, sides.end(), 1);
    } else {
      const std::vector<std::uint8_t> above = bisect_level(coarse, starts);
      for (Index v = 0; v < graph.size(); ++v) sides[v] = above[coarse_of[v]];
    }
    GraphCut cut(graph, std::move(sides));
    cut.refine();
    return std::move(cut.sides);
  }
  GraphCut best(graph, std::vector<std::uint8_t>(graph.size()));
  const GraphCut whole = best;
  for (std::size_t start = 0; start < starts; ++start) {
    GraphCut cut = whole;
    cut.grow_from(Index(start * graph.size() / starts));
    cut.refine();
    if (cut.cost() < best.cost()) best = std::move(cut);
  }
  return std::move(best.sides);
}

}  // namespace

std::vector<std::uint8_t> bisect_graph(const Rows& neighbours) {
  const WeightedGraph graph{neighbours, std::vector(neighbours.items.size(), 1),
                            std::vector(neighbours.size(), 1)};
  std::vector<std::uint8_t> sides =
      bisect_level(graph, std::min(1 + neighbours.size() / kVerticesForEachStart, kMostStarts));
  if (std::ranges::count(sides, sides[0]) == std::ssize(sides)) sides[0] ^= 1;
  return sides;
}

}  // namespace anisotet
