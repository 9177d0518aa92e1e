#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "core/halo.hpp"
#include "mesh/adjacency.hpp"

namespace anisotet {

/// A matrix held as (A x)_i = leak_i x_i + sum over j of w_ij (x_i - x_j).
/// No diagonal is stored: its rounding error alone would act as a source wherever a good
/// conductor floats in a poor one. Its graph is symmetric, and so are its weights, unless it is
/// only to be factorised.
///
/// On several ranks it is the sum of their matrices. It then takes values and gives loads, as Halo
/// has them.
struct Laplacian {
  Rows graph;                   ///< The j of each i, ascending.
  std::vector<double> weights;  ///< The w_ij, beside graph.items.
  std::vector<double> leak;
  Halo halo{};

  std::size_t size() const { return leak.size(); }

  /// That of w_ij among the weights, or kNone.
  Index place_of(std::size_t i, Index j) const {
    const auto row = graph[i];
    const auto found = std::ranges::lower_bound(row, j);
    return found == row.end() || *found != j ? kNone
                                             : graph.offsets[i] + Index(found - row.begin());
  }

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

/// Takes a matrix that each rank has assembled on all its elements, and leaves each coupling to the
/// lower owner of its ends. Rows from `first_common` on reach far, and leave it to the other end.
void keep_own_couplings(Laplacian& matrix, Halo halo, std::size_t first_common);

struct RowTerm {
  Index column;
  double weight;
};

/// Collects the terms of one row that lie above the diagonal, and drops the others.
class RowTerms {
 public:
  void start(std::size_t row) {
    row_ = static_cast<Index>(row);
    count_ = 0;
  }
  void add(Index column, double weight) {
    if (count_ == terms_.size()) terms_.resize(2 * count_ + 1);
    // No branch, since the processor could not foresee it.
    terms_[count_] = {column, weight};
    count_ += column > row_;
  }
  std::span<const RowTerm> terms() const { return {terms_.data(), count_}; }

 private:
  std::vector<RowTerm> terms_;
  std::size_t count_ = 0;
  Index row_ = 0;
};

/// Builds the rows on threads. `fill(i, row)` adds the weights of row i and returns its leak.
/// The upper triangle is mirrored, so that what leaves one row is exactly what reaches the other.
Laplacian build_laplacian(std::size_t size,
                          const std::function<double(std::size_t, RowTerms&)>& fill);

/// Each with the entries of both, so that a sum of the two takes only one pass.
std::array<Laplacian, 2> on_one_graph(const Laplacian& a, const Laplacian& b);

/// a + factor b, for two of those.
Laplacian sum_on_one_graph(Laplacian a, double factor, const Laplacian& b);

/// Rows that move as one. Those in no group are held at zero.
struct Grouping {
  std::vector<Index> group;  ///< For each row, or kNone.
  std::size_t count = 0;
  Halo halo{};  ///< Of the groups.
};

/// The rows of each group, ascending.
Rows members_of(const Grouping& grouping);

/// The matrix for one unknown in each group.
Laplacian contract(const Laplacian& matrix, const Grouping& grouping);
/// The same, but quicker where nearly all groups are single rows in their own order. It keeps
/// weights that are zero.
Laplacian select_rows(const Laplacian& matrix, const Grouping& grouping);

}  // namespace anisotet
