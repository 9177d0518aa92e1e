#pragma once

#include "algebra/laplacian.hpp"

namespace anisotet {

struct GlobalTerm {
  Global column;
  double weight;
};

/// Calls visit(i, terms) for each of the rank's own rows, with what all ranks have of it, by
/// ascending column. `numbers` are those of the matrix's halo.
void for_each_own_row(const Laplacian& matrix, std::span<const Global> numbers,
                      const std::function<void(Index, std::span<const GlobalTerm>)>& visit);

/// A small spread matrix, brought to the leader to be solved there.
class GatheredMatrix {
 public:
  explicit GatheredMatrix(const Laplacian& spread);

  /// Empty on the other ranks.
  const Laplacian& whole() const { return whole_; }

  using Solver = std::function<void(std::span<const double> b, std::span<double> x)>;
  /// Only the leader calls `solver`.
  void solve(std::span<const double> b, std::span<double> x, const Solver& solver) const;

 private:
  Halo halo_;
  Route to_leader_;
  Laplacian whole_;
};

/// Of all ranks.
inline std::size_t row_count(const Laplacian& matrix) {
  return matrix.halo.team().sum(matrix.halo.own_count(matrix.size()));
}
inline std::size_t entry_count(const Laplacian& matrix) {
  return matrix.halo.team().sum(matrix.weights.size());
}

}  // namespace anisotet
