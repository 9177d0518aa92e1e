#pragma once

#include <algorithm>

namespace anisotet {

enum class Preconditioner {
  automatic,  ///< The built-in one, unless hypre or a factorisation would be quicker.
  builtin,    ///< Aggregation multigrid.
  hypre,      ///< BoomerAMG. An InputError in a build without it.
};

/// A solve that needs more has failed.
inline constexpr int kDefaultMaxIterations = 20000;

/// As a share of the range of u: see SolverContext.
inline constexpr double kUsualSmoothing = 2e-3;

/// What the solver did.
struct SolverWork {
  int iterations = 0;  ///< Of the linear solves, in all.
  bool used_hypre = false, used_factors = false;
  /// The error, as a share of the range of u, where rounding kept it above the one asked for.
  double stalled_at = 0;
  int newton_steps = 0;
  double smoothing = 0;  ///< As that of a SolverContext.

  void add(const SolverWork& more) {
    iterations += more.iterations;
    newton_steps += more.newton_steps;
    smoothing = std::max(smoothing, more.smoothing);
    used_hypre |= more.used_hypre;
    used_factors |= more.used_factors;
    stalled_at = std::max(stalled_at, more.stalled_at);
  }
};

/// Whether this build has hypre.
bool hypre_available();
/// Why hypre did not start when this process wanted it; null if it did, or was never wanted.
const char* hypre_failure();

/// Starting hypre forks, changes the environment and starts MPI. So the automatic choice leaves it
/// alone unless the owner of the process allows that, as our own program does.
void allow_automatic_hypre(bool allowed);
bool may_choose_hypre();

}  // namespace anisotet
