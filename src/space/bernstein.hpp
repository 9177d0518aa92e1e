#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "space/local.hpp"

namespace anisotet {

/// Visits the corners of the factors of each product of barycentric coordinates, the powers first.
template <class Visit>
constexpr void for_each_product(int corners, int degree, const Visit& visit) {
  int products = 1;
  for (int k = 0; k < degree; ++k) products *= corners;
  for (const bool powers : {true, false}) {
    for (int code = 0; code < products; ++code) {
      std::array<int, kHighestOrder> factors{};
      for (int k = degree - 1, rest = code; k >= 0; --k, rest /= corners) {
        factors[k] = rest % corners;
      }
      if (!std::is_sorted(factors.begin(), factors.begin() + degree)) continue;
      if (powers == (degree == 0 || factors[0] == factors[degree - 1])) visit(factors);
    }
  }
}

/// The Bernstein polynomials of one degree on a segment, a triangle or a tetrahedron. They are
/// never negative and sum to one, so a polynomial lies between its coefficients, and a stiffness
/// matrix has rows that sum to zero at any order.
///
/// Each is a multiple of a product of barycentric coordinates, and is named by the corners of
/// those factors, ascending. The powers of one corner come first, so that the first coefficients
/// are the values at the corners.
class Basis {
 public:
  using Factors = std::array<int, kHighestOrder>;

  constexpr Basis(int corners, int degree) : corners_(corners), degree_(degree) {
    for_each_product(corners, degree, [&](const Factors& factors) {
      factors_[size_] = factors;
      numbers_[code_of(factors)] = size_;
      multiples_[size_] = factorial(degree) / factorials_of(powers_of(size_));
      ++size_;
    });
    if (degree == 0) return;
    int below = 0;
    for_each_product(corners, degree - 1, [&](Factors factors) {
      for (int corner = 0; corner < corners; ++corner) {
        factors[degree - 1] = corner;
        raised_[below][corner] = find(factors);
      }
      ++below;
    });
  }

  constexpr int corners() const { return corners_; }
  constexpr int degree() const { return degree_; }
  constexpr int size() const { return size_; }
  constexpr const Factors& factors(int i) const { return factors_[i]; }

  /// How often each corner is among its factors.
  constexpr std::array<int, 4> powers_of(int i) const {
    std::array<int, 4> powers{};
    for (int k = 0; k < degree_; ++k) ++powers[factors_[i][k]];
    return powers;
  }

  /// The polynomial with these factors, in any order.
  constexpr int find(const Factors& factors) const { return numbers_[code_of(factors)]; }
  /// The polynomial that is polynomial i of the degree below, times a corner's coordinate.
  constexpr int raised(int i, int corner) const { return raised_[i][corner]; }

  constexpr double value(int i, std::span<const double> barycentric) const {
    double product = multiples_[i];
    for (int k = 0; k < degree_; ++k) product *= barycentric[factors_[i][k]];
    return product;
  }

  /// The mean over the simplex of the product of two of them.
  constexpr double mass(int i, int j) const {
    std::array<int, 4> powers = powers_of(i);
    for (int k = 0; k < degree_; ++k) ++powers[factors_[j][k]];
    return multiples_[i] * multiples_[j] * factorials_of(powers) * factorial(corners_ - 1) /
           factorial(2 * degree_ + corners_ - 1);
  }

 private:
  static constexpr int kRadix = kHighestOrder + 1;
  /// The powers of the corners after the first, as digits.
  constexpr int code_of(const Factors& factors) const {
    constexpr std::array kDigits{0, 1, kRadix, kRadix * kRadix};
    int code = 0;
    for (int k = 0; k < degree_; ++k) code += kDigits[factors[k]];
    return code;
  }
  static constexpr double factorial(int n) {
    double product = 1;
    for (; n > 1; --n) product *= n;
    return product;
  }
  static constexpr double factorials_of(const std::array<int, 4>& powers) {
    double product = 1;
    for (const int power : powers) product *= factorial(power);
    return product;
  }

  int corners_, degree_, size_ = 0;
  std::array<int, kRadix * kRadix * kRadix> numbers_{};
  std::array<Factors, kMostLocalNodes> factors_{};
  std::array<double, kMostLocalNodes> multiples_{};
  std::array<std::array<int, 4>, kMostLocalNodes> raised_{};
};

/// For two to four corners, and a degree from zero to kHighestOrder.
const Basis& basis_of(int corners, int degree);

}  // namespace anisotet
