#pragma once

#include "algebra/laplacian.hpp"
#include "algebra/sparse_factors.hpp"

namespace anisotet {

/// Exact solves in small groups of strongly coupled unknowns. Those lie across thin layers and
/// around flat elements, where a smoother that takes one unknown at a time hardly gains.
class StrongBlocks {
 public:
  /// The matrix is not spread.
  explicit StrongBlocks(const Laplacian& matrix);

  /// Adds the solutions for these loads to z.
  void add_solutions(std::span<const double> r, std::span<double> z);

 private:
  SparseFactors factors_;
  std::vector<double> solutions_;
};

}  // namespace anisotet
