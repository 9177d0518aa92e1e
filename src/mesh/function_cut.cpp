#include "mesh/function_cut.hpp"

#include <algorithm>
#include <optional>

#include "core/parallel.hpp"
#include "mesh/elements.hpp"
#include "mesh/split_edges.hpp"
#include "mesh/zero_cut.hpp"

namespace anisotet {
namespace {

constexpr int kMostRefinements = 30;
constexpr std::size_t kMostAddedElements = 600'000;
/// The gap between a flat piece and the zeros, over its width: it then spans some 15 degrees.
constexpr double kMostSag = 0.04;
constexpr int kSamplesOnEdge = 8, kNarrowings = 24, kBisections = 52;
/// A dip that is nearer to an end than this share of the edge, or as slight as rounding, is none.
constexpr double kLeastHiddenShare = 1e-4, kRounding = 1e-13;

class FunctionCutter {
 public:
  FunctionCutter(Mesh& mesh, const std::function<double(const Vec3&)>& function,
                 const std::set<int>& regions)
      : mesh_(mesh), function_(function), regions_(regions) {}

  std::vector<double> run() {
    const std::size_t most = mesh_.tets.size() + kMostAddedElements;
    Index first_new = evaluate();
    for (const double value : values_) scale_ = std::max(scale_, std::abs(value));
    for (int round = 0; round < kMostRefinements && mesh_.tets.size() < most; ++round) {
      const std::vector<EdgeSplit> splits = refinements(first_new);
      if (splits.empty()) break;
      split_edges(mesh_, splits);
      first_new = evaluate();
    }
    const auto crossed = tets_where([&](const Tet& tet) { return straddles_zero(tet, values_); });
    cut_at_zero(mesh_, values_,
                {edges_of(mesh_.tets, crossed), [&](const Edge& edge) { return crossing(edge); }});
    std::vector<double> sides(mesh_.tets.size());
    parallel_for(sides.size(), [&](std::size_t t) {
      for (const Index v : mesh_.tets[t])
        sides[t] = values_[v] == 0 ? sides[t] : std::copysign(1, values_[v]);
    });
    return sides;
  }

 private:
  /// At the new vertices. Returns the first of them.
  Index evaluate() {
    const std::size_t known = values_.size();
    values_.resize(mesh_.points.size());
    parallel_for(values_.size() - known,
                 [&](std::size_t i) { values_[known + i] = function_(mesh_.points[known + i]); });
    return Index(known);
  }

  template <class Holds>
  std::vector<Index> tets_where(const Holds& holds) const {
    return parallel_select(mesh_.tets.size(), [&](std::size_t t) {
      return (regions_.empty() || regions_.contains(mesh_.regions[t])) && holds(mesh_.tets[t]);
    });
  }

  Vec3 point_on(const Edge& edge, double share) const {
    return mesh_.points[edge[0]] + share * (mesh_.points[edge[1]] - mesh_.points[edge[0]]);
  }

  double crossing(const Edge& edge) const {
    std::array ends{0.0, 1.0};
    for (int step = 0; step < kBisections; ++step) {
      const double middle = (ends[0] + ends[1]) / 2, value = function_(point_on(edge, middle));
      if (value == 0) return middle;
      ends[(value < 0) != (values_[edge[0]] < 0)] = middle;
    }
    return (ends[0] + ends[1]) / 2;
  }

  /// A place of the other sign on an edge whose ends are on one side.
  std::optional<double> hidden_zero(const Edge& edge) const {
    const double sign = values_[edge[0]] + values_[edge[1]] < 0 ? -1 : 1;
    const auto height = [&](double share) { return sign * function_(point_on(edge, share)); };
    const double first = sign * values_[edge[0]], last = sign * values_[edge[1]];
    double best = first < last ? 0 : 1, lowest = std::min(first, last), sag = 0;
    const auto look_at = [&](double share) {
      const double own = height(share);
      if (own < lowest) std::tie(best, lowest) = std::pair{share, own};
      return own;
    };
    for (int k = 1; k < kSamplesOnEdge; ++k) {
      const double share = double(k) / kSamplesOnEdge;
      sag = std::max(sag, std::lerp(first, last, share) - look_at(share));
    }
    double step = 1.0 / kSamplesOnEdge;
    for (int k = 0; k < kNarrowings && lowest >= 0 && lowest < sag; ++k) {
      step /= 2;
      for (const double share : {best - step, best + step}) look_at(std::clamp(share, 0.0, 1.0));
    }
    const bool is_inner = best > kLeastHiddenShare && best < 1 - kLeastHiddenShare;
    return is_inner && lowest < -kRounding * scale_ ? std::optional(best) : std::nullopt;
  }

  /// Whether the zeros in an element that they cross are far from flat.
  bool sags(const Tet& tet) const {
    Bounds3 box;
    Vec3 centre;
    double count = 0;
    for (const auto& [i, j] : kTetEdges) {
      if (!straddles_zero(Edge{tet[i], tet[j]}, values_)) continue;
      const Vec3 zero = point_on({tet[i], tet[j]}, crossing({tet[i], tet[j]}));
      box.add(zero);
      centre += (zero - centre) / ++count;
    }
    const auto p = corners(mesh_, tet);
    const double width = norm(box.size());
    if (width < 0.1 * norm(p[1] - p[0])) return false;
    // The zeros must pass within reach of the centre, along one of the element's edges. A long
    // step may cross both sides of a thin layer.
    for (const double share : {1.0, 1e-2, 1e-4, 1e-7}) {
      for (const auto& [i, j] : kTetEdges) {
        const Vec3 reach = share * kMostSag * width * normalized(p[j] - p[i]);
        if ((function_(centre - reach) < 0) != (function_(centre + reach) < 0)) return false;
      }
    }
    return true;
  }

  double length_of(const Edge& edge) const { return norm(point_on(edge, 1) - point_on(edge, 0)); }

  Edge longest_edge(const Tet& tet) const {
    Edge longest{tet[0], tet[0]};
    for (const auto& [i, j] : kTetEdges) {
      const Edge edge{std::min(tet[i], tet[j]), std::max(tet[i], tet[j])};
      if (length_of(edge) > length_of(longest)) longest = edge;
    }
    return longest;
  }

  /// Only elements with a vertex from `first_new` on have changed.
  std::vector<EdgeSplit> refinements(Index first_new) const {
    const auto changed =
        tets_where([&](const Tet& tet) { return *std::ranges::max_element(tet) >= first_new; });
    const std::vector<Edge> edges = edges_of(mesh_.tets, changed);
    auto splits = parallel_collect<EdgeSplit>(edges.size(), [&](auto& found, std::size_t e) {
      if (edges[e][1] < first_new || straddles_zero(edges[e], values_)) return;
      if (const auto share = hidden_zero(edges[e])) found.push_back({edges[e], *share});
    });
    const auto halvings =
        parallel_collect<EdgeSplit>(changed.size(), [&](auto& found, std::size_t i) {
          const Tet& tet = mesh_.tets[changed[i]];
          if (straddles_zero(tet, values_) && sags(tet)) found.push_back({longest_edge(tet)});
        });
    splits.insert(splits.end(), halvings.begin(), halvings.end());
    std::ranges::stable_sort(splits, std::greater(), [&](const EdgeSplit& split) {
      return std::pair{length_of(split.edge), split.edge};
    });
    const auto is_same = [](const EdgeSplit& a, const EdgeSplit& b) { return a.edge == b.edge; };
    splits.erase(std::unique(splits.begin(), splits.end(), is_same), splits.end());
    return splits;
  }

  Mesh& mesh_;
  const std::function<double(const Vec3&)>& function_;
  const std::set<int>& regions_;
  std::vector<double> values_;
  double scale_ = 0;
};

}  // namespace

std::vector<double> cut_along_function(Mesh& mesh,
                                       const std::function<double(const Vec3&)>& function,
                                       const std::set<int>& regions) {
  return FunctionCutter(mesh, function, regions).run();
}

}  // namespace anisotet
