#pragma once

#include "algebra/laplacian.hpp"

namespace anisotet {

/// Gauss-Seidel within fixed blocks of rows and Jacobi between them and between ranks, so that it
/// runs on threads and gives the same result on any number. The matrix must outlive it.
class Smoother {
 public:
  explicit Smoother(const Laplacian& matrix);

  /// One forward sweep for A x = b from x = 0, and its residual, which is not yet collected.
  void forward(std::span<const double> b, std::span<double> x, std::span<double> residual) const;
  /// One backward sweep from `start`, into x.
  void backward(std::span<const double> b, std::span<const double> start,
                std::span<double> x) const;

 private:
  struct Row {
    /// Positions in the matrix: the first column of the block, the first above the diagonal, and
    /// the first beyond the block.
    Index block_begin, upper_begin, block_end;
    double inverse;  ///< Of the diagonal with its `surplus`.
    double surplus;  ///< Keeps the sweep convergent however much lies outside the block.
  };
  double sum(Index begin, Index end, const double* x) const;

  const Laplacian& matrix_;
  std::vector<Row> rows_;
  std::vector<Index> border_;  ///< The rows of which other ranks have a part, or a column.
};

}  // namespace anisotet
