#pragma once

#include "discrete/element_kernels.hpp"
#include "model/terms.hpp"
#include "space/batches.hpp"

namespace anisotet {

/// On each tetrahedron, the integrals of a term, such as the storage, times the products of two
/// polynomials.
class TetMass {
 public:
  /// The rule must be exact for those products.
  TetMass(const Mesh& mesh, const Problem& problem, Term<double> term, Rule<4> rule, int order);
  /// Of a term that is constant in each, from its integrals.
  TetMass(std::vector<double> integrals, int order)
      : totals(std::move(integrals)), shapes({}, order) {}

  /// As TetEntries.
  void add_entries(Batch tets, std::span<double> entries, double factor = 1) const;
  /// Of the matrix of tetrahedron t.
  LocalValues row_sums(std::size_t t) const;
  LocalValues diagonal(std::size_t t) const;
  /// Adds `factor` times the matrices of up to eight tetrahedra from `first` on times x to y.
  void add_product(std::size_t first, std::size_t count, double factor, const PackValues& x,
                   PackValues& y) const;
  /// Whether the term and the Jacobian are both constant in a tetrahedron.
  bool is_even(std::size_t t) const { return shares.empty() || is_even_[t] != 0; }
  /// The part of a total that lies at a point, if there are shares.
  double weight(std::size_t t, std::size_t q) const {
    return totals[t] * shares[shapes.rule.size() * t + q];
  }

  std::vector<double> totals;  ///< The integrals of the term itself.
  /// Of each of those, at the points of the rule. Empty if all tetrahedra are even.
  std::vector<double> shares;
  Shapes<4> shapes;

 private:
  std::vector<std::uint8_t> is_even_;
};

}  // namespace anisotet
