#pragma once

#include <memory>

#include "algebra/laplacian.hpp"

namespace anisotet {

/// Eigen's sparse Cholesky factorisation, in the order of least degree. It stores a diagonal, and
/// so is only a preconditioner, but one that no anisotropy slows.
class SparseCholesky {
 public:
  /// Finds the order and the cost, which is far quicker than factorising.
  explicit SparseCholesky(const Laplacian& matrix);
  ~SparseCholesky();

  /// The multiplications that factorising takes. Infinite if the factor would not fit in memory.
  double operations() const;
  /// False if rounding leaves the matrix indefinite.
  bool factorise();
  void solve(std::span<const double> b, std::span<double> x) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace anisotet
