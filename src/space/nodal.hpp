#pragma once

#include <vector>

#include "space/bernstein.hpp"

namespace anisotet {

/// From a polynomial's values at the places of its nodes to its Bernstein coefficients.
class NodalForm {
 public:
  struct Term {
    int node;
    double weight;
  };

  explicit NodalForm(const Basis& basis);

  /// The other nodes whose values coefficient i needs: those of its own edge, face or element. So
  /// neighbours agree on the coefficients that they share.
  const std::vector<Term>& terms(int i) const { return terms_[i]; }

  /// A constant stays exactly that.
  template <class ValueAt>
  double coefficient(int i, const ValueAt& value_at) const {
    const double own = value_at(i);
    double change = 0;
    for (const auto& [node, weight] : terms_[i]) change += weight * (value_at(node) - own);
    return own + change;
  }

 private:
  std::vector<std::vector<Term>> terms_;
};

/// The barycentric coordinates of a node's place.
std::array<double, 4> node_place(const Basis& basis, int i);

}  // namespace anisotet
