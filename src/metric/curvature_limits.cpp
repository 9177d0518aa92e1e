#include "metric/curvature_limits.hpp"

#include <deque>

#include "mesh/adjacency.hpp"
#include "metric/tensors.hpp"

namespace anisotet {
namespace {

/// What a surface asks for grows by this share with each element away from it.
constexpr double kDemandGrowth = 0.3;
/// A tensor may fall short of it by this factor, or the spreading would not end.
constexpr double kDemandSlack = 1.1;
/// For each vertex, on average. Only demands that turn wildly need more.
constexpr std::size_t kMostVisits = 10;
/// The gap may be this share of the size across the surface: a layer must turn with its wall.
constexpr double kGapByThickness = 0.6;
/// But a layer that only touches the wall, or is far thinner, must not take elements without end.
constexpr double kMostForThickness = 100;

bool is_round(const Sym3& m) {
  return frobenius_norm(m - isotropic(trace(m) / 3)) < 1e-6 * trace(m);
}

}  // namespace

CurvatureLimits::CurvatureLimits(const SidedMesh& sides, const Sizing& sizing,
                                 std::span<const Sym3> metric)
    : mesh_(sides.mesh()), is_curved_(team_of(mesh_).any(!sizing.curvature.empty())) {
  if (!is_curved_) return;
  const bool stays_round =
      !sizing.limits.aspect && !team_of(mesh_).any(!std::ranges::all_of(metric, is_round));
  const std::vector<Edge> twins = sides.twins();
  for (CurvatureDemand demand : sizing.curvature) {
    const Index v = demand.vertex;
    if (stays_round) demand.tensor = isotropic(largest_eigenvalue(demand.tensor));
    demands_.push_back(demand);
    for (auto twin = std::ranges::lower_bound(twins, Edge{v, 0});
         twin != twins.end() && (*twin)[0] == v; ++twin)
      demands_.push_back({(*twin)[1], demand.tensor, demand.gap});
  }
  if (!sizing.limits.gradation)
    neighbours_ = vertex_neighbours(mesh_, elements_at_vertices(mesh_.tets, mesh_.points.size()));
}

bool CurvatureLimits::apply(std::vector<Sym3>& metric) const {
  if (!is_curved_) return false;
  const Halo& halo = vertex_halo(mesh_);
  std::deque<std::pair<Index, Sym3>> front;
  std::vector<Sym3> for_owners(halo.is_spread() ? metric.size() : 0);
  const auto impose = [&](Index v, const Sym3& demand, double slack) {
    if (is_positive_definite(slack * metric[v] - demand)) return;
    const Sym3 refined = intersection(metric[v], demand);
    // A real refinement raises the determinant, which rules out endless rounding changes.
    if (!(determinant(refined) > slack * determinant(metric[v])) || !is_positive_definite(refined))
      return;
    metric[v] = refined;
    if (!halo.owns(v)) {
      for_owners[v] = demand;
    } else if (neighbours_.size() > 0) {
      front.emplace_back(v, demand);
    }
  };
  for (const auto& [v, tensor, gap] : demands_) {
    if (!halo.owns(v)) continue;
    const double gap_by_thickness =
        gap == Vec3{} ? 0 : dot(gap, gap) / std::sqrt(quadratic(inverse(metric[v]), gap));
    impose(v, std::clamp(gap_by_thickness / kGapByThickness, 1.0, kMostForThickness) * tensor, 1);
  }
  std::size_t left = kMostVisits * metric.size();
  do {
    for (; left > 0 && !front.empty(); front.pop_front(), --left) {
      const auto [v, demand] = front.front();
      for (const Index w : neighbours_[v]) {
        const double growth =
            1 + kDemandGrowth * std::sqrt(quadratic(metric[v], mesh_.points[w] - mesh_.points[v]));
        impose(w, 1 / (growth * growth) * demand, kDemandSlack);
      }
    }
    halo.tell_owners(for_owners,
                     [&](Index v, const Sym3& demand) { impose(v, demand, kDemandSlack); });
    for (const Index ghost : halo.ghosts()) for_owners[ghost] = {};
  } while (halo.team().any(left > 0 && !front.empty()));
  halo.refresh(metric);
  return true;
}

}  // namespace anisotet
