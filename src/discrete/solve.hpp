#pragma once

#include <cmath>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "algebra/options.hpp"
#include "core/progress.hpp"
#include "discrete/verdict.hpp"
#include "model/problem.hpp"
#include "model/rates.hpp"

namespace anisotet {

struct SolverOptions {
  int order = 1;  ///< Of the elements.
  /// The solver's error in the maximum norm, as a share of the solution's range. A verdict needs
  /// the default; 1e-6 is enough for a solution that only serves to find a metric.
  double tolerance = 1e-12;
  Preconditioner preconditioner = Preconditioner::automatic;
  int max_iterations = kDefaultMaxIterations;
  /// The user's own bounds. Each replaces the one that the maximum principle gives.
  std::optional<double> lower, upper;
  /// Minimise the energy under the bounds, in place of the plain Galerkin solve.
  bool enforce = false;
  /// Above order 1, stop near that minimum. An estimate then counts what is left. The rates are
  /// those of the plain solution, so that what the constraints add reaches no outlet.
  bool enforces_nearly = false;
  /// Fill Solution::positive_edges, at order 1.
  bool list_positive_edges = false;
  Progress progress;
  double least_smoothing = kUsualSmoothing;  ///< As that of a SolverContext.
};

/// The memory that a whole run takes for each element.
inline double solve_bytes_per_element(int order) {
  return std::max(400.0, 20 * std::pow(basis_of(4, order).size(), 2));
}

/// An edge with a positive coupling, and its strength a_ij / sqrt(a_ii a_jj).
struct PositiveEdge {
  Edge edge;
  double strength;
};

struct Solution {
  Space space;
  std::vector<double> u;        ///< At the vertices.
  std::vector<double> further;  ///< The coefficients of the space's other nodes, and the drains'.
  double u_min = 0, u_max = 0;  ///< Over the whole of each element.
  /// The least and the greatest u in the wells that are lines, which no element reaches.
  double wells_min = kInfinity, wells_max = -kInfinity;
  Verdict verdict;
  Balance balance;
  bool has_plain_rates = false;       ///< No mass defect is among them.
  std::map<int, double> well_values;  ///< u on each well of fixed total rate, by Surface::well.
  std::vector<PositiveEdge> positive_edges;  ///< Ascending, with the lower end first.
  SolverWork work;

  Substitution variable{};  ///< That of the problem.
  /// Where that depends on the height: the range that is shown, at the vertices and in the wells.
  std::optional<ValueRange> shown_by_heights{};

  /// Sets the space, `u` and `further`.
  void take(const Mesh& mesh, const Space& of, std::span<const double> coefficients);
  /// Sets its range and that of the wells, from its coefficients.
  void find_ranges(const Problem& problem, const MeshFunction& whole);
  /// What users are shown: the range of u with that of the wells.
  std::pair<double, double> shown_range() const;
  /// The same for the verdict. Its bounds hold at any height.
  Verdict shown_verdict() const;
  /// On the mesh that it was solved on. Both must outlive the result.
  MeshFunction on(const Mesh& mesh) const { return {mesh, space, u, further}; }
};

/// The mean by volume of what is shown in the active regions, or of what it is at one height.
double mean_shown(const Problem& problem, const MeshFunction& u, std::optional<double> height = {});

/// Nothing unless rounding has ended a solve short of its accuracy.
std::optional<std::string> stall_warning(const SolverWork& work);

/// Nothing unless the automatic choice has wanted hypre, and it did not start.
std::optional<std::string> hypre_warning();

/// Solves the problem, from `guess` at the vertices if there is one.
/// Throws InputError where nothing fixes the level of a part of the domain, and Error if the
/// iteration does not converge.
Solution solve_diffusion(const Mesh& mesh, const Problem& problem,
                         std::span<const double> guess = {}, const SolverOptions& options = {});

}  // namespace anisotet
