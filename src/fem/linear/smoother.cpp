#include "fem/linear/smoother.hpp"

#include <cmath>

#include "core/parallel.hpp"

namespace anisotet {

Smoother::Smoother(const Laplacian& matrix) : matrix_(matrix), rows_(matrix.size()) {
  parallel_blocks(matrix.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const Index first = matrix.graph.offsets[i];
      Row row{first, first, first, 0, 0};
      double diagonal = matrix.leak[i], outside = 0;
      matrix.for_row(i, [&](Index column, double w) {
        const auto j = static_cast<std::size_t>(column);
        row.block_begin += j < begin;
        row.upper_begin += j < i;
        row.block_end += j < end;
        diagonal += w;
        if (j < begin || j >= end) outside += std::abs(w);
      });
      // Baker, Falgout, Kolev and Yang, "Multigrid smoothers for ultraparallel computing" (2011).
      row.surplus = std::max(0.0, 0.7 * outside - 0.5 * diagonal);
      row.inverse = 1 / (diagonal + row.surplus);
      rows_[i] = row;
    }
  });
}

inline double Smoother::sum(Index begin, Index end, const double* x) const {
  double total = 0;
  for (Index k = begin; k < end; ++k) total += matrix_.weights[k] * x[matrix_.graph.items[k]];
  return total;
}

void Smoother::forward(std::span<const double> b, std::span<double> x,
                       std::span<double> residual) const {
  const std::vector<Index>& offsets = matrix_.graph.offsets;
  parallel_for(rows_.size(), [&](std::size_t i) {
    const Row& row = rows_[i];
    x[i] = (b[i] + sum(row.block_begin, row.upper_begin, x.data())) * row.inverse;
  });
  parallel_for(rows_.size(), [&](std::size_t i) {
    const Row& row = rows_[i];
    residual[i] = row.surplus * x[i] + sum(offsets[i], row.block_begin, x.data()) +
                  sum(row.upper_begin, offsets[i + 1], x.data());
  });
}

void Smoother::backward(std::span<const double> b, std::span<const double> start,
                        std::span<double> x) const {
  const std::vector<Index>& offsets = matrix_.graph.offsets;
  parallel_blocks(rows_.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = end; i-- > begin;) {
      const Row& row = rows_[i];
      const double earlier = sum(offsets[i], row.upper_begin, start.data()) +
                             sum(row.block_end, offsets[i + 1], start.data());
      x[i] = (b[i] + row.surplus * start[i] + earlier +
              sum(row.upper_begin, row.block_end, x.data())) *
             row.inverse;
    }
  });
}

}  // namespace anisotet
