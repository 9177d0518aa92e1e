#include "fem/solve.hpp"

#include <fmt/core.h>

#include "anisotet/error.hpp"
#include "fem/balance.hpp"
#include "fem/enforce.hpp"
#include "fem/principle.hpp"
#include "fem/start.hpp"

namespace anisotet {
namespace {

/// A violation is an excess over this share of the solution's range.
constexpr double kViolationShare = 1e-10;

/// Returns whether the maximum principle implies the result.
bool apply_own_bounds(const SolverOptions& options, ValueBounds& bounds) {
  const bool provable = (!options.lower || (bounds.lower && *options.lower <= *bounds.lower)) &&
                        (!options.upper || (bounds.upper && *options.upper >= *bounds.upper));
  if (options.lower) {
    bounds.lower = options.lower;
    bounds.why_no_lower.clear();
  }
  if (options.upper) {
    bounds.upper = options.upper;
    bounds.why_no_upper.clear();
  }
  if (bounds.lower && bounds.upper && *bounds.lower > *bounds.upper) {
    throw InputError(fmt::format("the lower bound {:g} lies above the upper bound {:g}; widen them",
                                 *bounds.lower, *bounds.upper));
  }
  return provable;
}

void note_range(const System& system, std::span<const double> u, Solution& solution) {
  std::tie(solution.u_min, solution.u_max) = value_range(system, u);
  solution.verdict.bounds.tolerance = kViolationShare * (solution.u_max - solution.u_min);
}

}  // namespace

Solution solve_diffusion(const Mesh& mesh, const Problem& problem, std::span<const double> guess,
                         const SolverOptions& options) {
  notify(options.progress, "solve", 0);
  const System system = assemble(mesh, problem);
  FineValues values{starting_values(mesh, system, guess), std::vector<double>(mesh.points.size())};
  SolverContext context{options.preconditioner, options.max_iterations, options.progress};
  refine(system, system.unknowns, options.tolerance, values, context);

  Solution solution;
  Verdict& verdict = solution.verdict;
  verdict.bounds = principle_bounds(system, values.u);
  const bool provable = apply_own_bounds(options, verdict.bounds);
  note_range(system, values.u, solution);
  if (options.enforce) {
    enforce_bounds(mesh, system, options.tolerance, values, verdict, context);
    note_range(system, values.u, solution);
  }
  // A vertex of no element takes a value that widens no range.
  for (std::size_t v = 0; v < values.u.size(); ++v) {
    if (system.matrix.graph[v].empty()) values.u[v] = values.u[mesh.tets.front()[0]];
  }

  count_positive_couplings(system, verdict,
                           options.list_positive_edges ? &solution.positive_edges : nullptr);
  judge_values(mesh, values.u, provable, verdict);
  solution.balance = balance_of(mesh, problem, system, values);
  for (const auto& [number, well] : system.wells) {
    solution.well_values[number] = values.u[well.vertex];
  }
  solution.work = context.work;
  solution.u = std::move(values.u);
  return solution;
}

}  // namespace anisotet
