#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "core/progress.hpp"
#include "fem/linear/options.hpp"
#include "fem/problem.hpp"
#include "fem/verdict.hpp"

namespace anisotet {

struct SolverOptions {
  /// The solver's error in the maximum norm, as a share of the solution's range. A verdict needs
  /// the default; 1e-6 is enough for a solution that only serves to find a metric.
  double tolerance = 1e-12;
  Preconditioner preconditioner = Preconditioner::automatic;
  int max_iterations = kDefaultMaxIterations;
  /// The user's own bounds. Each replaces the one that the maximum principle gives.
  std::optional<double> lower, upper;
  /// Minimise the energy under the bounds, in place of the plain Galerkin solve.
  bool enforce = false;
  /// Fill Solution::positive_edges.
  bool list_positive_edges = false;
  Progress progress;
};

/// An edge with a positive coupling, and its strength a_ij / sqrt(a_ii a_jj).
struct PositiveEdge {
  Edge edge;
  double strength;
};

/// Where what enters the domain goes. Rates are integrals of -(D grad u) . n.
struct Balance {
  std::map<int, double> outflow;       ///< For every surface tag of the mesh.
  std::map<int, double> line_outflow;  ///< For the edge tags in Problem::lines.
  double source = 0;                   ///< The integral of f.
  /// All outflow minus the source, as a share of the larger of what enters and what leaves.
  double imbalance = 0;
};

struct Solution {
  std::vector<double> u;  ///< At the vertices.
  double u_min = 0, u_max = 0;
  Verdict verdict;
  Balance balance;
  std::map<int, double> well_values;  ///< u on each well of fixed total rate, by Surface::well.
  std::vector<PositiveEdge> positive_edges;  ///< Ascending, with the lower end first.
  SolverWork work;
};

/// Solves the problem with P1 elements, from `guess` at the vertices if there is one.
/// Throws InputError where nothing fixes the level of a part of the domain, and Error if the
/// iteration does not converge.
Solution solve_diffusion(const Mesh& mesh, const Problem& problem,
                         std::span<const double> guess = {}, const SolverOptions& options = {});

}  // namespace anisotet
