#include "space/extremes.hpp"

#include <bit>
#include <cmath>

#include "core/parallel.hpp"
#include "core/sym3.hpp"
#include "mesh/share.hpp"
#include "space/halving.hpp"

namespace anisotet {
namespace {

/// A quadratic is b' C b in the barycentric coordinates b.
using QuadraticForm = std::array<std::array<double, 4>, 4>;

/// Lowers `least` to the minimum inside the face that has these corners, if it has one there.
void try_inside(const QuadraticForm& c, unsigned corner_mask, Extreme& least) {
  std::array<int, 4> corner{};
  int count = 0;
  for (int k = 0; k < 4; ++k) {
    if ((corner_mask >> k & 1U) != 0) corner[count++] = k;
  }
  const int o = corner[0];
  const auto slope = [&](int i) { return i < count ? c[o][corner[i]] - c[o][o] : 0; };
  const auto bend = [&](int i, int j) {
    if (j >= count) return i == j ? 1.0 : 0.0;
    return (c[corner[i]][corner[j]] - c[o][o]) - slope(i) - slope(j);
  };
  const Sym3 hessian{bend(1, 1), bend(1, 2), bend(1, 3), bend(2, 2), bend(2, 3), bend(3, 3)};
  if (!is_positive_definite(hessian)) return;
  const Vec3 gradient{slope(1), slope(2), slope(3)}, step = -(inverse(hessian) * gradient);
  const Barycentric shares{1 - step.x - step.y - step.z, step.x, step.y, step.z};
  if (!std::ranges::all_of(shares, [](double share) { return share >= 0; })) return;
  const double value = c[o][o] + (2 * dot(gradient, step) + quadratic(hessian, step));
  if (value >= least.value) return;
  least = {value, {}};
  for (int i = 0; i < count; ++i) least.at[corner[i]] = shares[i];
}

/// Of the quadratic times the sign.
void least_of_quadratic(const Basis& basis, const LocalValues& coefficients, double sign,
                        Extreme& least) {
  QuadraticForm c{};
  for (int i = 0; i < basis.size(); ++i) {
    const Basis::Factors& factors = basis.factors(i);
    c[factors[0]][factors[1]] = c[factors[1]][factors[0]] = sign * coefficients[i];
  }
  for (unsigned mask = 1; mask < 1U << basis.corners(); ++mask) {
    if (std::popcount(mask) > 1) try_inside(c, mask, least);
  }
}

}  // namespace

Extreme extreme_of(const Basis& basis, const LocalValues& coefficients, double sign,
                   const ExtremeSearch& search) {
  Extreme least{kInfinity, {}};
  bool may_dip = false;
  for (int i = 0; i < basis.size(); ++i) {
    if (sign * coefficients[i] >= least.value) continue;
    may_dip = i >= basis.corners();
    if (may_dip) break;
    least = {sign * coefficients[i], {}};
    least.at[i] = 1;
  }
  if (may_dip && basis.degree() > 2) {
    LocalValues signed_coefficients = coefficients;
    for (double& value : signed_coefficients) value *= sign;
    least = least_by_halving(
        basis, signed_coefficients,
        {search.level ? std::optional(sign * *search.level) : std::nullopt, search.is_rough});
  } else if (may_dip) {
    least_of_quadratic(basis, coefficients, sign, least);
  }
  return {sign * least.value, least.at};
}

Extremes extremes_of(const Basis& basis, const LocalValues& coefficients) {
  return {extreme_of(basis, coefficients, 1), extreme_of(basis, coefficients, -1)};
}

std::pair<double, double> whole_range(const MeshFunction& u) {
  using Range = std::pair<double, double>;
  const auto widen = [](Range& range, const Range& part) {
    range = {std::min(range.first, part.first), std::max(range.second, part.second)};
  };
  const Mesh& mesh = u.mesh();
  const Range at_vertices = reduce_over_tets(
      mesh, Range{kInfinity, -kInfinity},
      [&](Range& range, std::size_t t) {
        for (const Index v : mesh.tets[t]) widen(range, {u.coefficient(v), u.coefficient(v)});
      },
      widen);
  if (u.space().is_linear()) return at_vertices;
  const Basis& basis = basis_of(4, u.order());
  return reduce_over_tets(
      mesh, at_vertices,
      [&](Range& range, std::size_t t) {
        const LocalValues c = u.on_tet(t);
        const auto [low, high] = std::ranges::minmax(c);
        if (low < range.first)
          range.first = std::min(range.first, extreme_of(basis, c, 1, {range.first}).value);
        if (high > range.second)
          range.second = std::max(range.second, extreme_of(basis, c, -1, {range.second}).value);
      },
      widen);
}

}  // namespace anisotet
