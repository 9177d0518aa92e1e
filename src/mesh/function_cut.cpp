#include "mesh/function_cut.hpp"

#include <algorithm>
#include <optional>

#include "core/parallel.hpp"
#include "mesh/elements.hpp"
#include "mesh/range_search.hpp"
#include "mesh/zero_cut.hpp"

namespace anisotet {
namespace {

constexpr int kMostRefinements = 60;
constexpr std::size_t kMostAddedElements = 600'000;
/// The gap between a flat piece and the zeros, over its width: it then spans some 15 degrees.
constexpr double kMostSag = 0.04;
constexpr int kSamplesOnEdge = 8, kNarrowings = 24;
/// A dip that is nearer to an end than this share of the edge, or as slight as rounding, is none.
constexpr double kLeastHiddenShare = 1e-4, kRounding = 1e-13;

double length_in(const Mesh& mesh, const Edge& edge) {
  return norm(mesh.points[edge[1]] - mesh.points[edge[0]]);
}

class FunctionCutter {
 public:
  FunctionCutter(Mesh& mesh, const std::function<double(const Vec3&)>& function,
                 const CutOptions& options)
      : mesh_(mesh), function_(function), options_(options) {}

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
    return sides_of_elements(mesh_, values_);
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
      return (!options_.counts || options_.counts(t)) && holds(mesh_.tets[t]);
    });
  }

  Vec3 point_on(const Edge& edge, double share) const {
    return mesh_.points[edge[0]] + share * (mesh_.points[edge[1]] - mesh_.points[edge[0]]);
  }

  double crossing(const Edge& edge) const {
    const auto [from, to] = corners(mesh_, edge);
    return zero_between(function_, from, to, values_[edge[0]] < 0);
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

  /// Whether the other side lies somewhere inside an element whose vertices are on one.
  bool holds_island(const Tet& tet) const {
    const double sign =
        values_[tet[0]] + values_[tet[1]] + values_[tet[2]] + values_[tet[3]] < 0 ? 1 : -1;
    const Bounded other_side{
        [&](const Vec3& p) { return sign * function_(p); },
        [&](const Bounds3& box) { return sign * options_.range(box)[sign > 0 ? 1 : 0]; }};
    return peak_above(kRounding * scale_, corners(mesh_, tet), other_side).has_value();
  }

  /// Those of the elements that the zeros are known to cross or touch.
  std::vector<std::uint8_t> vertices_near_zeros() const {
    std::vector<std::uint8_t> is_near(values_.size());
    for (const Tet& tet : mesh_.tets) {
      if (!straddles_zero(tet, values_) &&
          std::ranges::none_of(tet, [&](Index v) { return values_[v] == 0; }))
        continue;
      for (const Index v : tet) is_near[v] = 1;
    }
    return is_near;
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
    const std::vector<std::uint8_t> is_near =
        options_.range ? vertices_near_zeros() : std::vector<std::uint8_t>();
    const auto halvings =
        parallel_collect<EdgeSplit>(changed.size(), [&](auto& found, std::size_t i) {
          const Tet& tet = mesh_.tets[changed[i]];
          const bool may_hide =
              options_.range && std::ranges::none_of(tet, [&](Index v) { return is_near[v]; });
          if (may_hide ? holds_island(tet) : straddles_zero(tet, values_) && sags(tet))
            found.push_back({longest_edge(mesh_, tet)});
        });
    splits.insert(splits.end(), halvings.begin(), halvings.end());
    put_longest_first(mesh_, splits);
    return splits;
  }

  Mesh& mesh_;
  const std::function<double(const Vec3&)>& function_;
  const CutOptions& options_;
  std::vector<double> values_;
  double scale_ = 0;
};

}  // namespace

std::vector<double> cut_along_function(Mesh& mesh,
                                       const std::function<double(const Vec3&)>& function,
                                       const CutOptions& options) {
  return FunctionCutter(mesh, function, options).run();
}

double zero_between(const std::function<double(const Vec3&)>& function, const Vec3& from,
                    const Vec3& to, bool starts_below, int bisections) {
  std::array ends{0.0, 1.0};
  for (int step = 0; step < bisections; ++step) {
    const double middle = (ends[0] + ends[1]) / 2, value = function(from + middle * (to - from));
    if (value == 0) return middle;
    ends[(value < 0) != starts_below] = middle;
  }
  return (ends[0] + ends[1]) / 2;
}

std::vector<double> sides_of_elements(const Mesh& mesh, const std::vector<double>& values) {
  std::vector<double> sides(mesh.tets.size());
  parallel_for(sides.size(), [&](std::size_t t) {
    for (const Index v : mesh.tets[t])
      sides[t] = values[v] == 0 ? sides[t] : std::copysign(1, values[v]);
  });
  return sides;
}

Edge longest_edge(const Mesh& mesh, const Tet& tet) {
  Edge longest{tet[0], tet[0]};
  for (const auto& [i, j] : kTetEdges) {
    const Edge edge{std::min(tet[i], tet[j]), std::max(tet[i], tet[j])};
    if (length_in(mesh, edge) > length_in(mesh, longest)) longest = edge;
  }
  return longest;
}

void put_longest_first(const Mesh& mesh, std::vector<EdgeSplit>& splits) {
  std::ranges::stable_sort(splits, std::greater(), [&](const EdgeSplit& split) {
    return std::pair{length_in(mesh, split.edge), split.edge};
  });
  const auto is_same = [](const EdgeSplit& a, const EdgeSplit& b) { return a.edge == b.edge; };
  splits.erase(std::unique(splits.begin(), splits.end(), is_same), splits.end());
}

}  // namespace anisotet
