#include "curving/hierarchy.hpp"

#include <algorithm>
#include <cmath>

#include "space/nodal.hpp"

namespace anisotet {
namespace {

/// The function that is one at node j, and zero at the other nodes of its corner, edge or face and
/// on all sides that lack that.
double hierarchical_value(const Basis& basis, int j, const std::array<double, 4>& at) {
  const std::array<int, 4> powers = basis.powers_of(j);
  double elsewhere = 0, value = 1;
  for (int k = 0; k < 4; ++k) elsewhere += powers[k] == 0 ? at[k] : 0;
  const auto own_corners = double(4 - std::ranges::count(powers, 0));
  if (own_corners == 1) return 1 - elsewhere;
  for (int k = 0; k < 4; ++k) {
    if (powers[k] > 0) value *= at[k] * basis.degree() / powers[k];
    for (int m = 1; m < powers[k]; ++m)
      value *= (basis.degree() * (at[k] + elsewhere / own_corners) - m) / (powers[k] - m);
  }
  return value;
}

}  // namespace

Hierarchy::Hierarchy(const Basis& basis) : shifts_(basis.size()), coefficients_(basis.size()) {
  constexpr double kRoundedZero = 1e-13;
  const NodalForm form(basis);
  for (int j = 0; j < basis.size(); ++j) {
    std::vector<double> values(basis.size());
    for (int i = 0; i < basis.size(); ++i)
      values[i] = hierarchical_value(basis, j, node_place(basis, i));
    for (int i = 0; i < basis.size(); ++i) {
      const double coefficient = form.coefficient(i, [&](int k) { return values[k]; });
      if (std::abs(values[i]) > kRoundedZero) shifts_[i].emplace_back(j, values[i]);
      if (std::abs(coefficient) > kRoundedZero) coefficients_[i].emplace_back(j, coefficient);
    }
  }
}

}  // namespace anisotet
