#pragma once

#include "model/terms.hpp"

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

  /// Row i of the matrix of tetrahedron t.
  LocalValues row(std::size_t t, int i) const;
  LocalValues diagonal(std::size_t t) const;
  /// Adds `factor` times that matrix times x to y.
  void add_product(std::size_t t, double factor, const LocalValues& x, LocalValues& y) const;

  std::vector<double> totals;  ///< The integrals of the term itself.
  /// Of each of those, at the points of the rule. Empty if the term is constant in each region.
  std::vector<double> shares;
  Shapes<4> shapes;
};

}  // namespace anisotet
