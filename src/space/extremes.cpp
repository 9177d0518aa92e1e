#include "space/extremes.hpp"

#include <bit>
#include <cmath>
#include <map>

#include "core/parallel.hpp"
#include "core/sym3.hpp"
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

/// A part of the simplex, with the polynomial's coefficients on it.
struct SimplexPart {
  std::array<Barycentric, 4> corners;
  LocalValues coefficients;
};

/// De Casteljau's: the half in which corner a has moved to the middle of its edge to b.
SimplexPart half_of(const Basis& basis, SimplexPart part, int a, int b) {
  for (int k = 0; k < 4; ++k) part.corners[a][k] = (part.corners[a][k] + part.corners[b][k]) / 2;
  for (int least_power = 1; least_power <= basis.degree(); ++least_power) {
    const LocalValues before = part.coefficients;
    for (int i = 0; i < basis.size(); ++i) {
      if (basis.powers_of(i)[a] < least_power) continue;
      Basis::Factors moved = basis.factors(i);
      *std::ranges::find(moved, a) = b;
      part.coefficients[i] = (before[i] + before[basis.find(moved)]) / 2;
    }
  }
  return part;
}

std::pair<int, int> longest_edge_of(const SimplexPart& part, int corners) {
  std::pair<double, std::pair<int, int>> longest;
  for (int a = 0; a < corners; ++a) {
    for (int b = 0; b < a; ++b) {
      double square = 0;
      for (int k = 0; k < 4; ++k) square += std::pow(part.corners[a][k] - part.corners[b][k], 2);
      longest = std::max(longest, {square, {a, b}});
    }
  }
  return longest.second;
}

/// Halves the part with the lowest coefficient, until a corner's value is as low.
Extreme least_by_halving(const Basis& basis, const LocalValues& coefficients) {
  constexpr int kMostHalvings = 600;
  const auto [low, high] = std::ranges::minmax(coefficients);
  const double slack = 1e-12 * (high - low);
  Extreme least{kInfinity, {}};
  std::multimap<double, SimplexPart> parts;
  const auto add = [&](const SimplexPart& part) {
    for (int k = 0; k < basis.corners(); ++k) {
      if (part.coefficients[k] < least.value) least = {part.coefficients[k], part.corners[k]};
    }
    parts.emplace(std::ranges::min(part.coefficients), part);
  };
  add({{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}}, coefficients});
  for (int step = 0; step < kMostHalvings && parts.begin()->first < least.value - slack; ++step) {
    const auto lowest = parts.extract(parts.begin());
    const auto [a, b] = longest_edge_of(lowest.mapped(), basis.corners());
    add(half_of(basis, lowest.mapped(), a, b));
    add(half_of(basis, lowest.mapped(), b, a));
  }
  return {parts.begin()->first, least.at};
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
  if (basis.degree() > 2) {
    LocalValues signed_coefficients = coefficients;
    for (double& value : signed_coefficients) value *= sign;
    return least_by_halving(basis, signed_coefficients);
  }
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
        const LocalValues c = u.on_tet(t);
        const auto [low, high] = std::ranges::minmax(c);
        if (low >= range.first && high <= range.second) return;
        const auto [least, most] = extremes_of(basis_of(4, u.order()), c);
        widen(range, {least.value, most.value});
      },
      widen);
}

}  // namespace anisotet
