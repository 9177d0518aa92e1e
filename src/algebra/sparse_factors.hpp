#pragma once

#include <memory>
#include <span>
#include <vector>

#include "algebra/elimination.hpp"
#include "algebra/panels.hpp"

namespace anisotet {

/// A left-looking supernodal factorisation, which gives the same bytes on any number of threads:
/// Cholesky's, or for a matrix that is not symmetric L U without pivoting. It stores a diagonal,
/// and so is only a preconditioner, but one that no anisotropy slows.
class SparseFactors {
 public:
  explicit SparseFactors(std::shared_ptr<const Elimination> plan, bool is_symmetric = true)
      : plan_(std::move(plan)), factor_count_(is_symmetric ? 1 : 2) {}

  /// For other matrices with the same graph.
  const std::shared_ptr<const Elimination>& plan() const { return plan_; }
  /// The multiplications that factorising takes. Infinite if the factor would not fit in memory.
  double operations() const;
  /// A pivot that rounding has spoilt is replaced by one of the size of that rounding.
  void factorise(const Laplacian& matrix);
  void solve(std::span<const double> b, std::span<double> x, bool transposed = false) const;

 private:
  /// Some rows of an earlier block are columns of a later one.
  struct Update {
    Index source;
    RowRun columns;
  };
  /// Blocks that follow each other, and need no others before them.
  struct Subtree {
    Index begin, end;
    double cost;
  };

  void lay_out();
  void share_out(const std::vector<Index>& first_blocks);
  void factorise_block(Index b, const Laplacian& matrix, std::vector<Index>& offsets,
                       bool on_threads);

  std::shared_ptr<const Elimination> plan_;
  int factor_count_;
  std::vector<Index> places_;  ///< Of the matrix's rows in the factor.
  std::vector<FactorBlock> blocks_;
  std::vector<std::vector<Update>> updates_;  ///< Of each block.
  std::vector<Subtree> subtrees_;
  std::vector<Index> trunk_;                     ///< The blocks that are in none.
  std::vector<double> values_, inverse_pivots_;  ///< Those of the second factor follow.
};

}  // namespace anisotet
