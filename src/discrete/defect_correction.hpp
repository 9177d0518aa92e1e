#pragma once

#include "algebra/solver.hpp"
#include "discrete/system.hpp"

namespace anisotet {

/// The coefficients at the nodes, each as the sum of two numbers. In a conductor 1e8 times better
/// than its surroundings, the differences that carry the flow are lost in the rounding of one.
struct FineValues {
  std::vector<double> u, low;

  void add(std::size_t v, double change);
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

/// The larger of all that enters the domain and all that leaves it, node by node.
double throughflow(const System& system, const FineValues& values, std::span<const double> surplus);

/// Above order 1, the way to these unknowns from those of linear elements.
std::optional<Interpolation> from_linear_unknowns(const System& system, const Grouping& unknowns);

/// The system's matrix for these unknowns, which are its own or some of them.
Equations reduce(const System& system, const Grouping& unknowns);

/// The surplus summed for each of those unknowns, less the rates of the wells.
std::vector<double> residual_of(const System& system, const Grouping& unknowns,
                                std::span<const double> surplus);

/// Solves for the unknowns by iterative refinement: until the error is `tolerance` of the range of
/// u, and the flow is balanced to match. Returns the error, as a share of that range, if rounding
/// has ended it short of that, and otherwise zero.
double correct_defect(const System& system, const Grouping& unknowns, LinearSolver& solver,
                      double tolerance, FineValues& values);
/// The same with a solver of its own. It notes that error in the context.
void correct_defect(const System& system, const Grouping& unknowns, double tolerance,
                    FineValues& values, SolverContext& context);

/// The least and the greatest coefficient on the nodes that belong to an element.
std::pair<double, double> value_range(const System& system, std::span<const double> u);

}  // namespace anisotet
