#pragma once

namespace anisotet {

enum class Preconditioner {
  automatic,  ///< The built-in one, unless it converges so slowly that hypre would be quicker.
  builtin,    ///< Aggregation multigrid.
  hypre,      ///< BoomerAMG. An InputError in a build without it.
};

/// A solve that needs more has failed.
inline constexpr int kDefaultMaxIterations = 20000;

/// What the linear solver did.
struct SolverWork {
  int iterations = 0;  ///< Of conjugate gradients, in all.
  bool used_hypre = false;
};

/// Whether this build has hypre.
bool hypre_available();

}  // namespace anisotet
