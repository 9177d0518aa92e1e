#pragma once

#include <optional>

#include "algebra/boomeramg.hpp"
#include "algebra/chebyshev.hpp"
#include "algebra/choice.hpp"
#include "algebra/conjugate_gradients.hpp"
#include "algebra/interpolation.hpp"
#include "algebra/multigrid.hpp"
#include "algebra/options.hpp"
#include "algebra/sparse_factors.hpp"
#include "algebra/strong_blocks.hpp"
#include "core/progress.hpp"

namespace anisotet {

/// A solve ends when it meets both the error and the residual, or else the reduction.
struct StoppingRule {
  double error = 0;                 ///< In the maximum norm,
  double relative_error = 0;        ///< or as a share of the largest |x|, if that is more.
  double residual_sum = kInfinity;  ///< Of |b - A x|.
  double reduction = 1e-14;         ///< Of the error in the energy norm.
  bool must_converge = true;        ///< Otherwise it returns what it has after the last iteration.
  int most_iterations = 1000;       ///< Of conjugate residuals, which always do so.
};

/// What all linear solves for one problem share.
struct SolverContext {
  Preconditioner preconditioner = Preconditioner::automatic;
  int max_iterations = kDefaultMaxIterations;  ///< For each solve.
  Progress progress{};
  SolverWork work{};
  /// The share of the range of u over which laws are smoothed, so that Newton's method converges.
  double smoothing = 0;
  double least_smoothing = kUsualSmoothing;  ///< A law that jumps always has that.
  /// How many times as much as usual a factorisation may cost, since each matrix serves many
  /// solves.
  double reuse = 1;
};

/// Conjugate gradients for one matrix, with the preconditioner that suits it. Above order 1 that is
/// a factorisation where it pays, and otherwise a sweep over all unknowns around a multigrid cycle
/// for the linear ones. A matrix that is not symmetric takes conjugate residuals, which end at the
/// rule's reduction of the residual. The equations and the context must outlive it.
class LinearSolver {
 public:
  /// A solver for another matrix with the same graph lends its plan of a factorisation.
  LinearSolver(const LinearSystem& equations, SolverContext& context,
               const LinearSolver* like = nullptr);

  const LinearSystem& equations() const { return equations_; }
  /// The multiplications that its factorisation has taken, if it has one.
  std::optional<double> factor_operations() const;
  /// Makes one, if that takes no more multiplications than these. True if it has just done so.
  bool factorise_within(double affordable);

  /// Solves A x = b from x = 0. Returns nothing if zero is accurate enough already.
  /// Throws Error if it does not converge.
  std::optional<std::vector<double>> solve(std::vector<double> b, StoppingRule rule);

  /// Sets z to an approximate solution of A z = r.
  void precondition(std::span<const double> r, std::span<double> z);

  /// Makes both take the transpose of a matrix that is not symmetric.
  bool is_transposed = false;
  /// Tells it that such a matrix has changed. Old factors serve until new ones would be quicker.
  void outdate() { is_outdated_ = true; }
  /// The iterations that have been taken with an outdated preconditioner.
  int wear() const { return wear_; }
  /// Only if it has factors.
  void factorise_again();

 private:
  const Laplacian& linear_matrix();
  /// From a search that has been preconditioned once.
  std::optional<std::vector<double>> iterate(ConjugateGradients search, const StoppingRule& rule);
  std::optional<std::vector<double>> solve_unsymmetric(const Unsymmetric& matrix,
                                                       std::vector<double> b,
                                                       const StoppingRule& rule);
  void cycle(std::span<const double> r, std::span<double> z);
  /// True if the preconditioner has just changed.
  bool reconsider_hypre(int iteration, double left);

  const LinearSystem& equations_;
  SolverContext& context_;
  std::optional<Laplacian> linear_;  ///< Above order 1, like the smoothers.
  std::optional<Smoother> smoother_;
  std::optional<StrongBlocks> blocks_;

  std::optional<ChebyshevSmoother> chebyshev_;  ///< In its place, with the next.
  LinearOperator product_;
  std::vector<double> smoothed_, residual_, linear_b_, linear_x_;
  std::optional<Multigrid> builtin_;
  std::unique_ptr<BoomerAmg> hypre_;
  std::optional<GatheredMatrix> gathered_;  ///< For the factors of a spread matrix.
  std::optional<SparseFactors> factors_;
  bool factorised_ = false, is_outdated_ = false;
  int wear_ = 0;
  std::optional<PreconditionerChoice> hypre_choice_;  ///< Each is empty once it is settled.
  std::optional<FactorChoice> factor_choice_;
};

}  // namespace anisotet
