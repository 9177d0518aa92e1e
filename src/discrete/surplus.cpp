#include "discrete/surplus.hpp"

#include "core/parallel.hpp"
#include "discrete/pointwise/point_terms.hpp"

namespace anisotet {

std::vector<double> residual_of(const System& system, const Grouping& unknowns,
                                std::span<const double> surplus) {
  std::vector<double> residual(unknowns.count);
  for (std::size_t v = 0; v < surplus.size(); ++v) {
    if (unknowns.group[v] != kNone) residual[unknowns.group[v]] += surplus[v];
  }
  for (const auto& [number, well] : system.wells) {
    if (unknowns.group[well.node] != kNone && system.halo.owns(well.node))
      residual[unknowns.group[well.node]] -= well.rate;
  }
  unknowns.halo.collect(residual);
  return residual;
}

std::vector<double> difference_of(const FineValues& a, const FineValues& b) {
  std::vector<double> difference(a.u.size());
  parallel_for(difference.size(),
               [&](std::size_t v) { difference[v] = (a.u[v] - b.u[v]) + (a.low[v] - b.low[v]); });
  return difference;
}

std::vector<double> surplus_at_nodes(const System& system, const FineValues& values) {
  std::vector<double> surplus = surplus_of_matrix(system, values);
  if (system.terms) system.terms->add_surplus(values, {}, surplus);
  return surplus;
}

std::vector<double> surplus_of_matrix(const System& system, const FineValues& values) {
  std::vector<double> surplus(system.size());
  parallel_for(surplus.size(), [&](std::size_t v) {
    double arriving = 0;
    system.matrix.for_row(v, [&](Index j, double w) {
      arriving += w * ((values.u[j] - values.u[v]) + (values.low[j] - values.low[v]));
    });
    surplus[v] = net_load(system.loads, values, v) + arriving;
  });
  for (const Exchange& exchange : system.exchanges) {
    surplus[exchange.node] -= values.outflow(exchange);
  }
  system.halo.collect(surplus);
  return surplus;
}

double throughflow(const System& system, const FineValues& values, std::span<const double> surplus,
                   const PointFlows& more) {
  double entering = more.entering, leaving = more.leaving;
  const auto count = [&](double inflow) { (inflow > 0 ? entering : leaving) += std::abs(inflow); };
  for (std::size_t v = 0; v < surplus.size(); ++v) {
    count(net_load(system.loads, values, v) + more.from_regions_at(v));
    if (system.is_given(v)) count(-surplus[v]);
  }
  for (const auto& [node, to, offset] : system.constraints.ties())
    count(system.holder[node] ? 0 : surplus[node]);
  for (const Exchange& exchange : system.exchanges) count(-values.outflow(exchange));
  for (const auto& [number, well] : system.wells)
    count(system.halo.owns(well.node) ? -well.rate : 0);
  return std::ranges::max(system.halo.team().sum(std::array{entering, leaving}));
}

double largest_size(std::span<const double> values, Team& team, double level) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value - level));
  return team.max(largest);
}

std::pair<double, double> value_range(const System& system, std::span<const double> u) {
  ValueRange range;
  for (std::size_t v = 0; v < u.size(); ++v) {
    if (system.is_used[v]) range.note(u[v]);
  }
  range = merged_on(system, range);
  return {range.lowest, range.highest};
}

}  // namespace anisotet
