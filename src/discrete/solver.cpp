#include "discrete/solver.hpp"

#include <fmt/core.h>

#include "anisotet/error.hpp"
#include "discrete/enforce.hpp"
#include "discrete/outflows.hpp"
#include "discrete/pointwise/newton.hpp"
#include "discrete/pointwise/point_equations.hpp"
#include "discrete/principle.hpp"
#include "discrete/start.hpp"
#include "discrete/tuning.hpp"
#include "space/extremes.hpp"
#include "wells/tube_values.hpp"

namespace anisotet {
namespace {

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

/// A vertex of no element takes a value that widens no range.
void place_unused_vertices(const System& system, std::vector<double>& u) {
  for (std::size_t v = 0; v < system.mesh.points.size(); ++v) {
    if (!system.is_used[v]) u[v] = u[system.mesh.tets.front()[0]];
  }
}

void note_range(const System& system, std::span<const double> u, Solution& solution) {
  solution.find_ranges(system.problem, {system.mesh, system.space, u});
  solution.verdict.bounds.tolerance = kViolationShare * (solution.u_max - solution.u_min);
}

}  // namespace

DiffusionSolver::DiffusionSolver(const Mesh& mesh, const Problem& problem, SolverOptions options)
    : options_(std::move(options)),
      context_{options_.preconditioner, options_.max_iterations, options_.progress, {}, 0,
               options_.least_smoothing},
      equations_(mesh, problem, options_.order, context_) {}

Solution DiffusionSolver::solve(std::span<const double> guess, bool enforce, bool is_draft) {
  const System& system = equations_.system;
  const Mesh& mesh = system.mesh;
  if (!guess.empty() && guess.size() != mesh.points.size()) {
    throw Error("the guess does not fit the mesh");
  }
  if (!guess.empty()) {
    plain_.u = system.space.from_linear(mesh, guess);
    plain_.u.resize(system.size(), kInfinity);  // No guess for the drains.
  }
  const bool has_guess = system.halo.team().any(!plain_.u.empty());
  plain_.u = starting_values(system, plain_.u);
  plain_.low.assign(plain_.u.size(), 0);
  context_.work = {};
  const Closeness closeness =
      is_draft ? Closeness{tuning::kDraftTolerance, true} : Closeness{options_.tolerance};
  PointEquations* pointwise = equations_.pointwise.get();
  if (pointwise) pointwise->find_bounds(nullptr);
  const double stalled_at =
      (pointwise ? solve_by_newton(equations_, {}, closeness, plain_, has_guess)
                 : correct_defect(equations_, {}, closeness, plain_))
          .stalled_at;
  place_unused_vertices(system, plain_.u);

  Solution solution;
  Verdict& verdict = solution.verdict;
  verdict.bounds = pointwise ? pointwise->bounds() : principle_bounds(system, plain_.u);
  const bool provable = apply_own_bounds(options_, verdict.bounds) && !pointwise;
  note_range(system, plain_.u, solution);
  enforced_.reset();
  if (enforce) {
    FineValues& within = enforced_.emplace(plain_);
    enforce_bounds(equations_, options_.tolerance, options_.enforces_nearly, within, verdict);
    note_range(system, within.u, solution);
    place_unused_vertices(system, within.u);
  }

  const FineValues& found = values();
  const bool list = options_.list_positive_edges && system.space.is_linear();
  count_positive_couplings(equations_, verdict, list ? &solution.positive_edges : nullptr);
  judge_values({mesh, system.space, found.u}, provable, verdict);
  solution.has_plain_rates =
      options_.enforces_nearly || (pointwise && !options_.lower && !options_.upper);
  const FineValues& rated = solution.has_plain_rates ? plain_ : found;
  solution.balance = balance_of(system, rated, surplus_at_nodes(system, rated));
  solution.well_values = well_values_of(system, found.u);
  solution.work = context_.work;
  solution.work.add({.stalled_at = stalled_at});
  solution.take(system.mesh, system.space, found.u);
  return solution;
}

std::optional<std::string> stall_warning(const SolverWork& work) {
  if (work.stalled_at == 0) return {};
  return fmt::format(
      "rounding has stopped the linear solver at an error of {:.2g} of the solution's range, short "
      "of {:g}{}; the cause is extreme anisotropy or nearly flat elements",
      work.stalled_at, SolverOptions{}.tolerance,
      work.stalled_at > kViolationShare ? ", so the verdict on the bounds is no finer than that"
                                        : "");
}

std::optional<std::string> hypre_warning() {
  if (!may_choose_hypre() || !hypre_failure()) return {};
  return fmt::format(
      "hypre promised to be quicker, but {}; the built-in preconditioner is as accurate, though "
      "its last digits and so the meshes may differ. Set preconditioner = \"builtin\" to keep to "
      "it",
      hypre_failure());
}

Solution solve_diffusion(const Mesh& mesh, const Problem& problem, std::span<const double> guess,
                         const SolverOptions& options) {
  notify(options.progress, "solve", 0);
  return DiffusionSolver(mesh, problem, options).solve(guess, options.enforce);
}

}  // namespace anisotet
