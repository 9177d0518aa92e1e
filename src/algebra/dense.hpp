#pragma once

#include "algebra/laplacian.hpp"

namespace anisotet {

/// Elimination on a small matrix. Each pivot is summed from the weights and the leak that are
/// left (Grassmann, Taksar and Heyman, 1985), so that no contrast makes it cancel.
class DenseSolver {
 public:
  explicit DenseSolver(const Laplacian& matrix);
  void solve(std::span<const double> b, std::span<double> x) const;

 private:
  std::vector<double> pivots_;
  std::vector<double> shares_;  ///< Above the diagonal, row by row: weight over pivot.
};

}  // namespace anisotet
