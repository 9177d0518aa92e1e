#include "reservoir/horizons/refine.hpp"

#include "core/parallel.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/function_cut.hpp"
#include "mesh/nearest.hpp"
#include "mesh/split_edges.hpp"
#include "mesh/zero_cut.hpp"

namespace anisotet {
namespace {

constexpr int kMostSplittingRounds = 300;
/// A round splits the elements that cost at least this share of the most.
constexpr double kSplitShare = 0.25;
/// An edge waits for those of its elements that are longer by this, or they would become needles.
constexpr double kMuchLonger = 1.5;
/// The share of a well's drawdown that falls on one of the elements next to it.
constexpr double kShareAtWell = 0.1;

class HorizonRefiner {
 public:
  HorizonRefiner(const Strata& strata, Mesh& mesh)
      : strata_(strata),
        reservoir_(strata.reservoir()),
        mesh_(mesh),
        values_(reservoir_.horizons.size()) {}

  bool run(double target, std::size_t most_crossed) {
    // As a field, the costs follow the elements through the splits.
    mesh_.cell_fields.push_back({"", 1, std::vector<double>(mesh_.tets.size())});
    bool has_room = true;
    for (int round = 0; round < kMostSplittingRounds && has_room; ++round) {
      update_costs();
      const std::vector<double>& costs = mesh_.cell_fields.back().values;
      if (parallel_sum(costs.size(), [&](std::size_t t) { return costs[t]; }) <= target) break;
      const auto crossed =
          std::size_t(std::ranges::count_if(costs, [](double c) { return c > 0; }));
      has_room = crossed < most_crossed;
      // A split reaches some five elements.
      if (has_room) split_edges(mesh_, worst_edges(1 + (most_crossed - crossed) / 4));
    }
    mesh_.cell_fields.pop_back();
    return has_room;
  }

 private:
  void update_costs() {
    const Index first_new = evaluated_;
    evaluated_ = Index(mesh_.points.size());
    for (std::size_t h = 0; h < values_.size(); ++h) {
      if (!reservoir_.horizons[h].has_heights) continue;
      for (Index v = first_new; v < evaluated_; ++v)
        values_[h].push_back(reservoir_.horizons[h].above(mesh_.points[v]));
    }
    std::vector<double>& costs = mesh_.cell_fields.back().values;
    const auto update = [&](std::size_t t) {
      const Tet& tet = mesh_.tets[t];
      if (std::ranges::max(tet) < first_new) return;
      costs[t] = 0;
      if (length_of(longest_edge(mesh_, tet)) < 2 * strata_.finest()) return;
      for (int h = 0; h < std::ssize(values_); ++h) {
        if (!values_[h].empty()) costs[t] += cost_of_cut(h, tet);
      }
    };
    parallel_for(costs.size(), update, kCostlyBlockSize);
  }

  double length_of(const Edge& edge) const {
    return norm(mesh_.points[edge[1]] - mesh_.points[edge[0]]);
  }

  double cost_of_cut(int horizon, const Tet& tet) const {
    std::vector<Vec3> cut;
    for (const Index a : tet) {
      for (const Index b : tet) {
        if (values_[horizon][a] >= 0 || values_[horizon][b] < 0) continue;
        const Vec3 &from = mesh_.points[a], &to = mesh_.points[b];
        const double share = zero_between(reservoir_.horizons[horizon].above, from, to, true, 20);
        cut.push_back(from + share * (to - from));
      }
    }
    double cost = 0;
    for (std::size_t k = 2; k < cut.size(); ++k)
      cost += cost_of_facet(horizon, {cut[k - 2], cut[k - 1], cut[k]});
    return cost;
  }

  double cost_of_facet(int horizon, const std::array<Vec3, 3>& facet) const {
    const double area = std::abs(area_vector(facet).z);
    if (area <= 1e-9 * strata_.finest() * strata_.finest()) return 0;
    const Stratum& whole = strata_.all()[0];
    const auto is_outside = [&](const Vec3& p) {
      return p.z > strata_.top(whole, p) || p.z < strata_.base(whole, p);
    };
    if (horizon != whole.top && horizon != whole.base && std::ranges::all_of(facet, is_outside))
      return 0;
    const auto heights = [&](const Vec3& p) { return strata_.height(horizon, p); };
    const double thickness = strata_.thickness_scale(whole, centroid(facet));
    const Vec3 own_slope = slope_of(facet), extent = reservoir_.box.size();
    double lost = 0, mean_gap = 0;
    strata_.sample(facet, [&](const Vec3& p, const auto&, double part) {
      const double height = heights(p), gap = std::min(1.0, std::abs(height - p.z) / thickness);
      const Vec3 slope = strata_.slope(heights, p, height);
      lost += part * std::min(gap, gap * gap + strata_.roughness(gap, norm(slope - own_slope)));
      lost += part * strata_.neck_error(whole, p, slope, own_slope);
      mean_gap += part / area * gap;
    });
    return lost / (extent.x * extent.y) + mean_gap * share_of_drawdown(facet);
  }

  /// The thickness counts in full where the flow gathers at a well.
  double share_of_drawdown(const std::array<Vec3, 3>& facet) const {
    const Vec3 centre = in_plan(centroid(facet));
    double reach = 0, most = 0;
    for (const Vec3& p : facet) reach = std::max(reach, 1.5 * norm(in_plan(p) - centre));
    for (const Well& well : reservoir_.wells) {
      const std::vector<Vec3>& path = well.path.points();
      double distance = norm(in_plan(path[0]) - centre), length = 0;
      for (std::size_t k = 1; k < path.size(); ++k) {
        const Vec3 from = in_plan(path[k - 1]), to = in_plan(path[k]);
        length += norm(to - from);
        if (from != to)
          distance = std::min(distance, norm(nearest_on_segment(centre, from, to) - centre));
      }
      if (distance < reach) most = std::max(most, kShareAtWell * reach / (reach + length));
    }
    return most;
  }

  /// At the end of the path of ever longer edges, as in Rivara's bisection.
  Edge first_to_split(const Rows& balls, const Edge& edge) const {
    for (const Index t : balls[edge[0]]) {
      if (std::ranges::count(mesh_.tets[t], edge[1]) == 0) continue;
      const Edge longest = longest_edge(mesh_, mesh_.tets[t]);
      if (length_of(longest) > kMuchLonger * length_of(edge)) return first_to_split(balls, longest);
    }
    return edge;
  }

  std::vector<EdgeSplit> worst_edges(std::size_t most) const {
    const std::vector<double>& costs = mesh_.cell_fields.back().values;
    const double least = kSplitShare * std::ranges::max(costs);
    auto worst = parallel_select(costs.size(), [&](std::size_t t) { return costs[t] >= least; });
    std::ranges::stable_sort(worst, std::greater(), [&](Index t) { return costs[t]; });
    worst.resize(std::min(worst.size(), most));
    std::vector<EdgeSplit> splits;
    splits.reserve(worst.size());
    const Rows balls = elements_at_vertices(mesh_.tets, mesh_.points.size());
    for (const Index t : worst)
      splits.push_back({first_to_split(balls, longest_edge(mesh_, mesh_.tets[t]))});
    put_longest_first(mesh_, splits);
    return splits;
  }

  const Strata& strata_;
  const Reservoir& reservoir_;
  Mesh& mesh_;
  std::vector<std::vector<double>> values_;  ///< Each vertex's height over each horizon.
  Index evaluated_ = 0;
};

}  // namespace

bool refine_for_horizons(const Strata& strata, double target, std::size_t most_crossed,
                         Mesh& mesh) {
  return HorizonRefiner(strata, mesh).run(target, most_crossed);
}

}  // namespace anisotet
