#include "space/extremes.hpp"

#include <bit>

#include "core/parallel.hpp"
#include "mesh/share.hpp"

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

/// Of the polynomial times the sign.
Extreme least_of(const Basis& basis, const LocalValues& coefficients, double sign) {
  Extreme least{kInfinity, {}};
  bool may_dip = false;
  for (int i = 0; i < basis.size(); ++i) {
    if (sign * coefficients[i] >= least.value) continue;
    may_dip = i >= basis.corners();
    if (may_dip) break;
    least = {sign * coefficients[i], {}};
    least.at[i] = 1;
  }
  if (!may_dip) return least;
  QuadraticForm c{};
  for (int i = 0; i < basis.size(); ++i) {
    const Basis::Factors& factors = basis.factors(i);
    c[factors[0]][factors[1]] = c[factors[1]][factors[0]] = sign * coefficients[i];
  }
  for (unsigned mask = 1; mask < 1U << basis.corners(); ++mask) {
    if (std::popcount(mask) > 1) try_inside(c, mask, least);
  }
  return least;
}

}  // namespace

Extremes extremes_of(const Basis& basis, const LocalValues& coefficients) {
  Extremes found{least_of(basis, coefficients, 1), least_of(basis, coefficients, -1)};
  found.most.value = -found.most.value;
  return found;
}

std::pair<double, double> whole_range(const MeshFunction& u) {
  using Range = std::pair<double, double>;
  const auto widen = [](Range& range, const Range& part) {
    range = {std::min(range.first, part.first), std::max(range.second, part.second)};
  };
  return reduce_over_tets(
      u.mesh(), Range{kInfinity, -kInfinity},
      [&](Range& range, std::size_t t) {
        if (u.order() == 1) {
          for (const Index v : u.mesh().tets[t]) widen(range, {u.coefficient(v), u.coefficient(v)});
          return;
        }
        const auto [least, most] = extremes_of(basis_of(4, u.order()), u.on_tet(t));
        widen(range, {least.value, most.value});
      },
      widen);
}

}  // namespace anisotet
