#include "algebra/smoother.hpp"

#include <cmath>

#include "core/parallel.hpp"

namespace anisotet {

Smoother::Smoother(const Laplacian& matrix) : matrix_(matrix), rows_(matrix.size()) {
  const Halo& halo = matrix.halo;
  std::vector<double> diagonal = matrix.leak, outside(matrix.size());
  std::vector<std::uint8_t> is_border(matrix.size());
  parallel_blocks(matrix.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const Index first = matrix.graph.offsets[i];
      Row row{first, first, first, 0, 0};
      matrix.for_row(i, [&](Index column, double w) {
        const auto j = static_cast<std::size_t>(column);
        row.block_begin += j < begin;
        row.upper_begin += j < i;
        row.block_end += j < end;
        diagonal[i] += w;
        const bool crosses = !halo.owns(i) || !halo.owns(j);
        is_border[i] |= crosses;
        if (j < begin || j >= end || crosses) outside[i] += std::abs(w);
      });
      rows_[i] = row;
    }
  });
  halo.collect(diagonal);
  halo.collect(outside);
  for (const Index i : halo.lent()) is_border[i] = 1;
  border_ = parallel_select(is_border.size(),
                            [&](std::size_t i) { return is_border[i] || !halo.owns(i); });
  parallel_for(rows_.size(), [&](std::size_t i) {
    if (!halo.owns(i)) return;
    // Baker, Falgout, Kolev and Yang, "Multigrid smoothers for ultraparallel computing" (2011).
    rows_[i].surplus = std::max(0.0, 0.7 * outside[i] - 0.5 * diagonal[i]);
    rows_[i].inverse = 1 / (diagonal[i] + rows_[i].surplus);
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
  matrix_.halo.refresh(x);
  parallel_for(rows_.size(), [&](std::size_t i) {
    const Row& row = rows_[i];
    residual[i] = row.surplus * x[i] + sum(offsets[i], row.block_begin, x.data()) +
                  sum(row.upper_begin, offsets[i + 1], x.data());
  });
  for (const Index i : border_) residual[i] = b[i] - matrix_.row_times(i, x);
}

void Smoother::backward(std::span<const double> b, std::span<const double> start,
                        std::span<double> x) const {
  const std::vector<Index>& offsets = matrix_.graph.offsets;
  const Halo& halo = matrix_.halo;
  constexpr std::size_t kRowsAhead = 12;
  std::vector<double> with_other_ranks;
  if (halo.is_spread()) {
    with_other_ranks.assign(b.begin(), b.end());
    for (const Index i : halo.ghosts())
      with_other_ranks[i] = sum(offsets[i], offsets[i + 1], start.data());
    halo.collect(with_other_ranks);
    b = with_other_ranks;
  }
  parallel_blocks(rows_.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = end; i-- > begin;) {
      const Row& row = rows_[i];
      // Processors foresee reads that go upwards far better.
      for (Index k = offsets[i - std::min(i, kRowsAhead)];
           k < offsets[i + 1 - std::min(i, kRowsAhead)]; k += 8) {
        __builtin_prefetch(&matrix_.weights[k]);
        __builtin_prefetch(&matrix_.graph.items[k]);
      }
      if (row.inverse == 0) {
        x[i] = start[i];
        continue;
      }
      const double earlier = sum(offsets[i], row.upper_begin, start.data()) +
                             sum(row.block_end, offsets[i + 1], start.data());
      x[i] = (b[i] + row.surplus * start[i] + earlier +
              sum(row.upper_begin, row.block_end, x.data())) *
             row.inverse;
    }
  });
  halo.refresh(x);
}

}  // namespace anisotet
