#include "algebra/dense.hpp"

#include <algorithm>
#include <numeric>

namespace anisotet {

DenseSolver::DenseSolver(const Laplacian& matrix)
    : pivots_(matrix.size()), shares_(matrix.size() * matrix.size()) {
  const std::size_t n = matrix.size();
  std::vector<double> leak = matrix.leak;
  for (std::size_t i = 0; i < n; ++i) {
    matrix.for_row(i, [&](Index j, double w) { shares_[i * n + j] = w; });
  }
  for (std::size_t k = 0; k < n; ++k) {
    double* row = &shares_[k * n];
    pivots_[k] = std::accumulate(row + k + 1, row + n, leak[k]);
    for (std::size_t i = k + 1; i < n; ++i) {
      if (row[i] == 0) continue;
      row[i] /= pivots_[k];
      leak[i] += row[i] * leak[k];
      for (std::size_t j = i + 1; j < n; ++j) shares_[i * n + j] += row[i] * row[j];
    }
  }
}

void DenseSolver::solve(std::span<const double> b, std::span<double> x) const {
  const std::size_t n = pivots_.size();
  std::copy(b.begin(), b.end(), x.begin());
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t i = k + 1; i < n; ++i) x[i] += shares_[k * n + i] * x[k];
  }
  for (std::size_t k = n; k-- > 0;) {
    double value = x[k] / pivots_[k];
    for (std::size_t i = k + 1; i < n; ++i) value += shares_[k * n + i] * x[i];
    x[k] = value;
  }
}

}  // namespace anisotet
