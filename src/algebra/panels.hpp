#pragma once

#include <span>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// The dense kernels of the factorisation. Each entry is summed in one order, whatever the width of
/// the processor's vectors.

inline constexpr Index kPanelRows = 8, kWidestBlock = 96;

/// Some columns of the factor. They are stored in panels of eight rows, each column by column,
/// which is the order in which products read them.
struct FactorBlock {
  Index columns;
  std::span<const Index> rows;  ///< The first are its own columns.
  double* values = nullptr;
  /// The same columns of the other factor, transposed. Of a symmetric matrix they are these.
  double* partner = nullptr;

  FactorBlock other() const { return {columns, rows, partner, values}; }

  Index first() const { return rows[0]; }
  Index panels() const { return (Index(rows.size()) + kPanelRows - 1) / kPanelRows; }
  Index diagonal_panels() const { return (columns + kPanelRows - 1) / kPanelRows; }
  double* panel(Index p) const { return values + std::size_t(p) * kPanelRows * columns; }
  /// Of a row's first entry, from `values`.
  Index offset(Index row) const {
    return row / kPanelRows * kPanelRows * columns + row % kPanelRows;
  }
};

/// Positions in a block's rows.
struct RowRun {
  Index begin, end;
};

/// Takes from the target the products of some rows of the source with those of its partner that are
/// the target's columns. `offsets` has the target's offset for each row of the factor.
void subtract_products(const FactorBlock& source, RowRun rows, RowRun columns,
                       const FactorBlock& target, const Index* offsets);

/// Factorises a run of panels that have had all their updates; the diagonal ones must come first.
/// Those take the least pivot of each column from `inverse_pivots`, and leave the inverse there,
/// and that of the partner's pivot in `of_partner`.
void factorise_panels(const FactorBlock& block, Index begin, Index end, double* inverse_pivots,
                      double* of_partner);

/// One block's part in solving L y = x, and then L' z = y, in place.
void substitute_forward(const FactorBlock& block, const double* inverse_pivots, double* x);
void substitute_backward(const FactorBlock& block, const double* inverse_pivots, double* x);

}  // namespace anisotet
