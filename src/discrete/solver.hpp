#pragma once

#include "discrete/defect_correction.hpp"
#include "discrete/solve.hpp"

namespace anisotet {

/// The steady state of one problem on one mesh, with all that further solves and an error estimate
/// can use again. The mesh must outlive it.
class DiffusionSolver {
 public:
  DiffusionSolver(const Mesh& mesh, const Problem& problem, SolverOptions options);
  DiffusionSolver(const DiffusionSolver&) = delete;
  DiffusionSolver& operator=(const DiffusionSolver&) = delete;

  /// As solve_diffusion. With no guess, a later solve starts from the one before. A draft is too
  /// inaccurate for a verdict.
  Solution solve(std::span<const double> guess, bool enforce, bool is_draft = false);

  Equations& equations() { return equations_; }
  const System& system() const { return equations_.system; }
  const SolverOptions& options() const { return options_; }
  /// Of the last solve, and as they were before any bounds were enforced.
  const FineValues& values() const { return enforced_ ? *enforced_ : plain_; }
  const FineValues& plain_values() const { return plain_; }

 private:
  SolverOptions options_;
  SolverContext context_;
  Equations equations_;
  FineValues plain_;
  std::optional<FineValues> enforced_;
};

}  // namespace anisotet
