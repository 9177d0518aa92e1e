#include "space/nodal.hpp"

#include <cmath>
#include <utility>

namespace anisotet {
namespace {

using WideRows = std::vector<std::vector<long double>>;

/// By Gauss and Jordan. Each polynomial peaks at its own node, so no pivot is small.
WideRows inverse_of_values(const Basis& basis) {
  const int n = basis.size();
  WideRows rows(n, std::vector<long double>(2 * std::size_t(n)));
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) rows[i][j] = basis.value(j, node_place(basis, i));
    rows[i][n + i] = 1;
  }
  for (int k = 0; k < n; ++k) {
    const long double pivot = rows[k][k];
    for (long double& entry : rows[k]) entry /= pivot;
    for (int i = 0; i < n; ++i) {
      const long double factor = i == k ? 0 : rows[i][k];
      for (int j = k; j < 2 * n && factor != 0; ++j) rows[i][j] -= factor * rows[k][j];
    }
  }
  for (auto& row : rows) row.erase(row.begin(), row.begin() + n);
  return rows;
}

bool has_corners_among(const Basis& basis, int node, int of_other) {
  const auto own = basis.powers_of(node), other = basis.powers_of(of_other);
  return std::ranges::equal(own, other, [](int a, int b) { return a == 0 || b > 0; });
}

}  // namespace

std::array<double, 4> node_place(const Basis& basis, int i) {
  std::array<double, 4> at{};
  std::ranges::transform(basis.powers_of(i), at.begin(),
                         [&](int power) { return double(power) / basis.degree(); });
  return at;
}

NodalForm::NodalForm(const Basis& basis) : terms_(basis.size()) {
  const WideRows inverse = inverse_of_values(basis);
  for (int i = 0; i < basis.size(); ++i) {
    for (int j = 0; j < basis.size(); ++j) {
      if (j != i && has_corners_among(basis, j, i)) terms_[i].push_back({j, double(inverse[i][j])});
    }
  }
}

}  // namespace anisotet
