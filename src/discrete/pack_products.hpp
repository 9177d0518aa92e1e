#pragma once

#include <vector>

#include "discrete/element_kernels.hpp"

/// The steps that the vector kernels share.
namespace anisotet {

inline constexpr int kMostBelow = kHighestOrder * (kHighestOrder + 1) * (kHighestOrder + 2) / 6;

/// For so many rows, each with `Width` numbers.
template <int Rows, int Width>
void multiply_rows(const double* table, int columns, const Eight* in, Eight* out) {
  Eight sums[Rows][Width] = {};
  for (int j = 0; j < columns; ++j) {
#pragma GCC unroll 8
    for (int i = 0; i < Rows; ++i) {
#pragma GCC unroll 3
      for (int c = 0; c < Width; ++c) sums[i][c] += table[i * columns + j] * in[Width * j + c];
    }
  }
#pragma GCC unroll 24
  for (int k = 0; k < Rows * Width; ++k) out[k] = sums[k / Width][k % Width];
}

template <int Width>
void multiply_table(const std::vector<double>& table, int columns, const Eight* in, Eight* out) {
  constexpr int kAtOnce = Width == 1 ? 5 : 2;
  const int rows = int(table.size()) / columns;
  int i = 0;
  for (; i + kAtOnce <= rows; i += kAtOnce)
    multiply_rows<kAtOnce, Width>(&table[i * columns], columns, in, out + Width * i);
  for (; i < rows; ++i) multiply_rows<1, Width>(&table[i * columns], columns, in, out + Width * i);
}

/// A derivative is a polynomial of the degree below, whose coefficients are differences.
template <class Tables>
void find_slopes(const Tables& tables, const PackValues& x, Eight* slopes) {
  for (int i = 0; i < tables.below.size(); ++i) {
    for (int k = 1; k < 4; ++k)
      *slopes++ = x.of[tables.basis.raised(i, k)] - x.of[tables.basis.raised(i, 0)];
  }
}

template <class Tables>
void spread_fluxes(const Tables& tables, const Eight* fluxes, PackValues& y) {
  for (int i = 0; i < tables.basis.size(); ++i) y.of[i] = Eight{};
  for (int i = 0; i < tables.below.size(); ++i, fluxes += 3) {
    for (int k = 1; k < 4; ++k) y.of[tables.basis.raised(i, k)] += fluxes[k - 1];
    y.of[tables.basis.raised(i, 0)] -= fluxes[0] + fluxes[1] + fluxes[2];
  }
}

}  // namespace anisotet
