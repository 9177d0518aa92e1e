#pragma once

#include <span>

#include "discrete/system.hpp"

namespace anisotet {

/// The coefficients at the nodes, each as the sum of two numbers. In a conductor 1e8 times better
/// than its surroundings, the differences that carry the flow are lost in the rounding of one.
struct FineValues {
  std::vector<double> u, low;

  static FineValues of(std::vector<double> u) {
    std::vector<double> zeros(u.size());
    return {std::move(u), std::move(zeros)};
  }

  void add(std::size_t v, double change) {
    // Knuth's sum of two numbers, which also gives its rounding error.
    const double addend = low[v] + change, sum = u[v] + addend, taken = sum - u[v];
    low[v] = (u[v] - (sum - taken)) + (addend - taken);
    u[v] = sum;
  }
  void set(std::size_t v, double value) {
    u[v] = value;
    low[v] = 0;
  }
  double outflow(const Exchange& exchange) const {
    return exchange.weight * ((u[exchange.node] - exchange.value) + low[exchange.node]);
  }
};

std::vector<double> difference_of(const FineValues& a, const FineValues& b);

/// For each node, what reaches it and does not flow on. That is zero at a free node once the
/// system is solved, and the outflow where u is set.
std::vector<double> surplus_at_nodes(const System& system, const FineValues& values);
/// The same without any PointTerms.
std::vector<double> surplus_of_matrix(const System& system, const FineValues& values);

/// What PointTerms give to a rank's own nodes, and take from them.
struct PointFlows {
  std::vector<double> from_regions{};  ///< The sources less the exchange, or nothing.
  std::map<int, double> outflow{};     ///< By tag.
  double entering = 0, leaving = 0;    ///< Through the triangles.

  double from_regions_at(std::size_t v) const { return from_regions.empty() ? 0 : from_regions[v]; }
};

/// The larger of all that enters the domain and all that leaves it, node by node.
double throughflow(const System& system, const FineValues& values, std::span<const double> surplus,
                   const PointFlows& more = {});

/// What the sources give a node, less what the regions' exchange takes from it.
inline double net_load(const Loads& loads, const FineValues& values, std::size_t v) {
  if (loads.uptake.empty()) return loads.at_node[v];
  return (loads.at_node[v] - loads.uptake[v] * values.u[v]) - loads.uptake[v] * values.low[v];
}

/// The surplus summed for each of those unknowns, less the rates of the wells.
std::vector<double> residual_of(const System& system, const Grouping& unknowns,
                                std::span<const double> surplus);

/// Of any of the values, counted from a level, on any rank.
double largest_size(std::span<const double> values, Team& team = Team::alone(), double level = 0);

/// The least and the greatest coefficient on the nodes that belong to an element.
std::pair<double, double> value_range(const System& system, std::span<const double> u);

}  // namespace anisotet
