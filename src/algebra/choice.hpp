#pragma once

#include <cstddef>

namespace anisotet {

/// Chooses between the preconditioners from the convergence that it sees, never from a clock, so
/// that the same input gives the same bytes. It starts with the built-in one, tries hypre if that
/// promises to end sooner, and goes back for good if hypre does not keep the promise.
class PreconditionerChoice {
 public:
  explicit PreconditionerChoice(std::size_t matrix_entries) : entries_(double(matrix_entries)) {}

  /// Call it at each iteration of a solve, with how many times too large the error still is.
  bool wants_hypre(int iteration, double shortfall);

 private:
  enum class Stage { builtin, hypre, settled };

  double entries_;
  Stage stage_ = Stage::builtin;
  double earlier_shortfall_ = 0, builtin_gain_ = 0;
};

/// Says in the same way when a sparse factorisation would end a slow solve sooner.
class FactorChoice {
 public:
  explicit FactorChoice(std::size_t matrix_entries) : entries_(double(matrix_entries)) {}

  /// Call it at each iteration. Returns the multiplications that a factorisation may take, or
  /// zero where it is not worth a look.
  double operations(int iteration, double shortfall);
  /// The same before the first iteration, for a matrix of elements above order 1.
  double operations_at_once(std::size_t rows) const;

 private:
  double entries_, earlier_shortfall_ = 0;
};

}  // namespace anisotet
