#include "algebra/panels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "core/vectorised.hpp"

namespace anisotet {
namespace {

using Four [[gnu::vector_size(32), gnu::aligned(8)]] = double;

constexpr Index kTilePanels = 3;
/// By panel and column.
using Tile = std::array<std::array<std::array<double, kPanelRows>, kPanelRows>, kTilePanels>;

template <class Vector>
Vector load(const double* from) {
  Vector loaded;
  std::memcpy(&loaded, from, sizeof loaded);
  return loaded;
}

/// For so many columns of the tile, which all fit the processor's registers.
template <class Vector, int Panels, int Columns>
void multiply_in_registers(const double* a, Index stride, const double* b, Index depth, Tile& tile,
                           int first_panel, int first_column) {
  constexpr int kWidth = sizeof(Vector) / sizeof(double), kEach = kPanelRows / kWidth;
  Vector sums[Panels * kEach][Columns] = {};
  for (Index k = 0; k < depth * kPanelRows; k += kPanelRows) {
    Vector left[Panels * kEach];
#pragma GCC unroll 8
    for (int i = 0; i < Panels * kEach; ++i)
      left[i] = load<Vector>(a + (first_panel + i / kEach) * stride + i % kEach * kWidth + k);
#pragma GCC unroll 8
    for (int j = 0; j < Columns; ++j) {
#pragma GCC unroll 8
      for (int i = 0; i < Panels * kEach; ++i) sums[i][j] += left[i] * b[k + first_column + j];
    }
  }
#pragma GCC unroll 8
  for (int j = 0; j < Columns; ++j) {
#pragma GCC unroll 8
    for (int i = 0; i < Panels * kEach; ++i)
      std::memcpy(&tile[first_panel + i / kEach][first_column + j][i % kEach * kWidth], &sums[i][j],
                  sizeof(Vector));
  }
}

bool has_wide_vectors() {
#if defined(__x86_64__) && !defined(__SANITIZE_ADDRESS__)
  return __builtin_cpu_supports("avx512vl");
#else
  return false;
#endif
}

/// The products of some panels of a block with another, over its first columns.
void multiply_panels(const FactorBlock& block, Index first, Index count, Index other, Index depth,
                     Tile& tile) {
  const double *a = block.panel(first), *b = block.other().panel(other);
  const Index stride = kPanelRows * block.columns;
  if (!has_wide_vectors()) {
    for (int half = 0; half < 2 * count; ++half)
      multiply_in_registers<Four, 1, 4>(a, stride, b, depth, tile, half / 2, half % 2 * 4);
  } else if (count == 3) {
    multiply_in_registers<Eight, 3, 8>(a, stride, b, depth, tile, 0, 0);
  } else if (count == 2) {
    multiply_in_registers<Eight, 2, 8>(a, stride, b, depth, tile, 0, 0);
  } else {
    multiply_in_registers<Eight, 1, 8>(a, stride, b, depth, tile, 0, 0);
  }
}

void store(const Eight& values, double* to) { std::memcpy(to, &values, sizeof values); }

/// Where the rows of one panel of a source lie in a target.
struct PanelPlaces {
  PanelPlaces() = default;
  PanelPlaces(const FactorBlock& source, Index panel, RowRun rows, const Index* all)
      : lanes{std::max(rows.begin - kPanelRows * panel, 0),
              std::min(rows.end - kPanelRows * panel, kPanelRows)} {
    for (Index i = lanes.begin; i < lanes.end; ++i)
      offsets[i] = all[source.rows[kPanelRows * panel + i]];
    is_whole =
        lanes.end - lanes.begin == kPanelRows && offsets.back() - offsets[0] == kPanelRows - 1;
  }
  void subtract(const double* products, double* column) const {
    if (is_whole)
      return store(load<Eight>(column + offsets[0]) - load<Eight>(products), column + offsets[0]);
    for (Index i = lanes.begin; i < lanes.end; ++i) column[offsets[i]] -= products[i];
  }

  RowRun lanes{};
  std::array<Index, kPanelRows> offsets{};
  bool is_whole = false;
};

/// Column j of eight in one panel, after the products with all earlier strips have been taken.
Eight reduced_column(const FactorBlock& block, Index panel, Index strip, Index j,
                     const Tile::value_type& products) {
  const double* own = block.panel(panel) + kPanelRows * kPanelRows * strip;
  const double* diagonal = block.other().panel(strip) + kPanelRows * kPanelRows * strip;
  Eight column = load<Eight>(own + kPanelRows * j) - load<Eight>(products[j].data());
  for (Index k = 0; k < j; ++k)
    column -= load<Eight>(own + kPanelRows * k) * diagonal[kPanelRows * k + j];
  return column;
}

/// For one factor, or for both of a matrix that is not symmetric. The first takes a pivot's sign.
template <int Factors>
void factorise_strips(const FactorBlock& block, Index begin, Index end,
                      const std::array<double*, 2>& inverse_pivots) {
  const std::array sides{block, block.other()};
  std::array<Tile, Factors> tiles;
  const auto finish = [&](Index panel, Index strip, Index j, Index in_tile) {
    const Index own = kPanelRows * strip + j, place = block.first() + own;
    for (int side = 0; side < Factors; ++side) {
      Eight column = reduced_column(sides[side], panel, strip, j, tiles[side][in_tile]);
      if (panel == strip && side == 0) {
        const double inverse =
            1 / std::sqrt(std::max(std::abs(column[j]), inverse_pivots[0][place]));
        inverse_pivots[0][place] = std::copysign(inverse, column[j]);
        inverse_pivots[1][place] = inverse;
      }
      for (Index i = 0; i <= j && panel == strip; ++i) column[i] = 0;
      store(column * inverse_pivots[1 - side][place], sides[side].panel(panel) + kPanelRows * own);
    }
  };
  for (Index first = begin, count = 0; first < end; first += count) {
    count = first < block.diagonal_panels() ? 1 : std::min(kTilePanels, end - first);
    for (Index strip = 0; strip < std::min(first + 1, block.diagonal_panels()); ++strip) {
      for (int side = 0; side < Factors; ++side)
        multiply_panels(sides[side], first, count, strip, kPanelRows * strip, tiles[side]);
      for (Index p = 0; p < count; ++p) {
        for (Index j = 0; j < std::min(kPanelRows, block.columns - kPanelRows * strip); ++j)
          finish(first + p, strip, j, p);
      }
    }
  }
}

double sum_of_lanes(const Eight& x) {
  return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}

}  // namespace

ANISOTET_VECTORISED void subtract_products(const FactorBlock& source, RowRun rows, RowRun columns,
                                           const FactorBlock& target, const Index* offsets) {
  Tile tile;
  std::array<PanelPlaces, kTilePanels> places;
  const Index end = (rows.end + kPanelRows - 1) / kPanelRows;
  for (Index first = rows.begin / kPanelRows; first < end; first += kTilePanels) {
    const Index count = std::min(kTilePanels, end - first);
    for (Index p = 0; p < count; ++p) places[p] = {source, first + p, rows, offsets};
    // What lies above the target's diagonal is never read.
    const Index last_column = std::min(columns.end, kPanelRows * (first + count));
    for (Index j = columns.begin; j < last_column; ++j) {
      if (j == columns.begin || j % kPanelRows == 0)
        multiply_panels(source, first, count, j / kPanelRows, source.columns, tile);
      double* column = target.values + kPanelRows * (source.rows[j] - target.first());
      for (Index p = 0; p < count; ++p) places[p].subtract(tile[p][j % kPanelRows].data(), column);
    }
  }
}

ANISOTET_VECTORISED void factorise_panels(const FactorBlock& block, Index begin, Index end,
                                          double* inverse_pivots, double* of_partner) {
  block.partner == block.values
      ? factorise_strips<1>(block, begin, end, {inverse_pivots, inverse_pivots})
      : factorise_strips<2>(block, begin, end, {inverse_pivots, of_partner});
}

ANISOTET_VECTORISED void substitute_forward(const FactorBlock& block, const double* inverse_pivots,
                                            double* x) {
  double* own = x + block.first();
  for (Index p = 0, row = 0; p < block.panels(); ++p) {
    const double* panel = block.panel(p);
    const Index known = std::min(block.columns, row);
    Eight sum{}, other{};
    for (Index k = 0; k + 1 < known; k += 2) {
      sum += load<Eight>(panel + kPanelRows * k) * own[k];
      other += load<Eight>(panel + kPanelRows * (k + 1)) * own[k + 1];
    }
    if (known % 2 == 1) sum += load<Eight>(panel + kPanelRows * (known - 1)) * own[known - 1];
    sum += other;
    const Index end = std::min(row + kPanelRows, Index(block.rows.size()));
    for (; row < std::min(end, block.columns); ++row) {
      own[row] = (own[row] - sum[row % kPanelRows]) * inverse_pivots[block.first() + row];
      sum += load<Eight>(panel + kPanelRows * row) * own[row];
    }
    for (; row < end; ++row) x[block.rows[row]] -= sum[row % kPanelRows];
  }
}

ANISOTET_VECTORISED void substitute_backward(const FactorBlock& block, const double* inverse_pivots,
                                             double* x) {
  double* own = x + block.first();
  Eight sums[kWidestBlock];
  for (Index k = 0; k < block.columns; ++k) sums[k] = Eight{};
  const auto take_panel = [&](Index p) {
    const double* panel = block.panel(p);
    Index row = std::min(kPanelRows * (p + 1), Index(block.rows.size()));
    Eight found{};
    for (; row > std::max(kPanelRows * p, block.columns); --row)
      found[(row - 1) % kPanelRows] = x[block.rows[row - 1]];
    while (row > kPanelRows * p) {
      --row;
      const double taken = sum_of_lanes(sums[row] + load<Eight>(panel + kPanelRows * row) * found);
      found[row % kPanelRows] = own[row] = (own[row] - taken) * inverse_pivots[block.first() + row];
    }
    for (Index k = 0; k < std::min(block.columns, row); ++k)
      sums[k] += load<Eight>(panel + kPanelRows * k) * found;
  };
  // Memory is read far faster upwards.
  for (Index p = block.diagonal_panels(); p < block.panels(); ++p) take_panel(p);
  for (Index p = block.diagonal_panels(); p-- > 0;) take_panel(p);
}

}  // namespace anisotet
