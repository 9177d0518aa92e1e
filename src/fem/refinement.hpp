#pragma once

#include "fem/linear/conjugate_gradients.hpp"
#include "fem/system.hpp"

namespace anisotet {

/// Values at the vertices, each as the sum of two numbers. In a conductor 1e8 times better than
/// its surroundings, the differences that carry the flow are lost in the rounding of one.
struct FineValues {
  std::vector<double> u, low;

  void add(std::size_t v, double change);
  void set(std::size_t v, double value) {
    u[v] = value;
    low[v] = 0;
  }
  double outflow(const Exchange& exchange) const {
    return exchange.weight * ((u[exchange.vertex] - exchange.value) + low[exchange.vertex]);
  }
};

/// For each vertex, what reaches it and does not flow on. That is zero at a free vertex once the
/// system is solved, and the outflow where u is set.
std::vector<double> surplus_at_vertices(const System& system, const FineValues& values);

/// The larger of all that enters the domain and all that leaves it, vertex by vertex.
double throughflow(const System& system, const FineValues& values, std::span<const double> surplus);

/// Solves for the unknowns, which are the system's or some of them, by iterative refinement:
/// until the error is `tolerance` of the range of u, and the flow is balanced to match.
void refine(const System& system, const Grouping& unknowns, double tolerance, FineValues& values,
            SolverContext& context);

/// The least and the greatest value on the vertices that belong to an element.
std::pair<double, double> value_range(const System& system, std::span<const double> u);

}  // namespace anisotet
