#pragma once

#include <optional>

#include "core/progress.hpp"
#include "fem/linear/boomeramg.hpp"
#include "fem/linear/choice.hpp"
#include "fem/linear/multigrid.hpp"
#include "fem/linear/options.hpp"

namespace anisotet {

/// A solve ends when it meets both the error and the residual, or else the reduction.
struct Accuracy {
  double error = 0;                 ///< In the maximum norm,
  double relative_error = 0;        ///< or as a share of the largest |x|, if that is more.
  double residual_sum = kInfinity;  ///< Of |b - A x|.
  double reduction = 1e-14;         ///< Of the error in the energy norm.
};

/// What all linear solves for one problem share.
struct SolverContext {
  Preconditioner preconditioner = Preconditioner::automatic;
  int max_iterations = kDefaultMaxIterations;  ///< For each solve.
  Progress progress{};
  SolverWork work{};
};

/// Flexible preconditioned conjugate gradients (Notay, 2000) for one matrix, which must outlive
/// it, as must the context.
class ConjugateGradients {
 public:
  ConjugateGradients(const Laplacian& matrix, SolverContext& context);

  /// Solves A x = b from x = 0. Returns nothing if zero is accurate enough already.
  /// Throws Error if it does not converge.
  std::optional<std::vector<double>> solve(std::vector<double> b, const Accuracy& accuracy);

 private:
  void precondition(std::span<const double> r, std::span<double> z);
  /// True if it has just changed.
  bool reconsider_preconditioner(int iteration, double left);

  const Laplacian& matrix_;
  SolverContext& context_;
  std::optional<Multigrid> builtin_;
  std::unique_ptr<BoomerAmg> hypre_;
  std::optional<PreconditionerChoice> choice_;  ///< Empty once there is none to make.
};

}  // namespace anisotet
