#pragma once

#include <functional>
#include <span>
#include <vector>

#include "mesh/adjacency.hpp"

namespace anisotet {

/// A symmetric matrix held as (A x)_i = leak_i x_i + sum over j of w_ij (x_i - x_j).
/// No diagonal is stored: its rounding error alone would act as a source wherever a good
/// conductor floats in a poor one.
struct Laplacian {
  Rows graph;                   ///< The j of each i, ascending.
  std::vector<double> weights;  ///< The w_ij, beside graph.items.
  std::vector<double> leak;

  std::size_t size() const { return leak.size(); }

  /// Calls visit(j, w_ij) along row i.
  template <class Visit>
  void for_row(std::size_t i, const Visit& visit) const {
    const Index end = graph.offsets[i + 1];
    for (Index k = graph.offsets[i]; k < end; ++k) visit(graph.items[k], weights[k]);
  }

  double row_times(std::size_t i, std::span<const double> x) const {
    const double own = x[i];
    double sum = leak[i] * own;
    for_row(i, [&](Index j, double w) { sum += w * (own - x[j]); });
    return sum;
  }
};

std::vector<double> diagonal_of(const Laplacian& matrix);

/// Sets y = A x, and returns x . y.
double multiply(const Laplacian& matrix, std::span<const double> x, std::span<double> y);

/// Adds up the terms of one row, each column in the order of arrival.
class RowSum {
 public:
  struct Entry {
    Index column, slot;
    double weight;
  };

  void add(Index column, double weight) {
    const Index slot = slot_of(column);
    if (table_[slot] != kNone) {
      entries_[table_[slot]].weight += weight;
    } else {
      insert({column, slot, weight});
    }
  }
  /// Appends the row in the order of its columns, and starts the next.
  void flush(std::vector<Index>& columns, std::vector<double>& weights);

 private:
  Index slot_of(Index column) const {
    const std::size_t mask = table_.size() - 1;
    std::size_t slot = (std::size_t(column) * 0x9E3779B1U >> 16) & mask;
    while (table_[slot] != kNone && entries_[table_[slot]].column != column) {
      slot = (slot + 1) & mask;
    }
    return static_cast<Index>(slot);
  }
  void insert(const Entry& entry);

  std::vector<Index> table_ = std::vector<Index>(1024, kNone);
  std::vector<Entry> entries_;
};

/// Builds the rows on threads. `fill(i, row)` adds the weights of row i and returns its leak.
Laplacian build_laplacian(std::size_t size,
                          const std::function<double(std::size_t, RowSum&)>& fill);

/// Rows that move as one. Those in no group are held at zero.
struct Grouping {
  std::vector<Index> group;  ///< For each row, or kNone.
  std::size_t count = 0;
};

/// The rows of each group, ascending.
Rows members_of(const Grouping& grouping);

/// The matrix for one unknown in each group.
Laplacian contract(const Laplacian& matrix, const Grouping& grouping);

}  // namespace anisotet
