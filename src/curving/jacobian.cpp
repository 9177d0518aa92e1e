#include "curving/jacobian.hpp"

#include <algorithm>
#include <vector>

#include "space/bernstein.hpp"

namespace anisotet {
namespace {

/// A product of barycentric coordinates is known by the powers of the last three, as digits.
/// Multiplying two adds those numbers.
constexpr int kPowerRadix = 3 * (kHighestOrder - 1) + 1;

struct Monomial {
  int code;
  double multiple;  ///< That makes it a Bernstein polynomial.
};

Monomial monomial_of(const std::array<int, 4>& powers) {
  double multiple = 1;
  for (int done = 0; const int power : powers) {
    for (int k = 1; k <= power; ++k) multiple = multiple * ++done / k;
  }
  return {(powers[1] * kPowerRadix + powers[2]) * kPowerRadix + powers[3], multiple};
}

const std::vector<Monomial>& monomials_of(int degree) {
  static const auto all = [] {
    std::array<std::vector<Monomial>, kPowerRadix> made;
    for (int n = 0; n < kPowerRadix; ++n) {
      for (int a = 0; a <= n; ++a) {
        for (int b = 0; a + b <= n; ++b) {
          for (int c = 0; a + b + c <= n; ++c)
            made[n].push_back(monomial_of({n - a - b - c, a, b, c}));
        }
      }
    }
    return made;
  }();
  return all[degree];
}

}  // namespace

double least_jacobian_share(const std::array<Vec3, 4>& corners, std::span<const Vec3> offsets,
                            int order) {
  const Basis &basis = basis_of(4, order), &below = basis_of(4, order - 1);
  std::vector<std::pair<int, std::array<Vec3, 3>>> columns(below.size());
  for (int i = 0; i < below.size(); ++i) {
    const auto [code, multiple] = monomial_of(below.powers_of(i));
    columns[i].first = code;
    for (int k = 1; k < 4; ++k)
      columns[i].second[k - 1] =
          multiple * (corners[k] - corners[0] +
                      order * (offsets[basis.raised(i, k)] - offsets[basis.raised(i, 0)]));
  }
  // Both are left as zeros.
  constexpr std::size_t kCodes = std::size_t{kPowerRadix} * kPowerRadix * kPowerRadix;
  thread_local std::vector<Vec3> normals(kCodes);
  thread_local std::vector<double> volumes(kCodes);
  for (const auto& [code, first] : columns) {
    for (const auto& [other, second] : columns) normals[code + other] += cross(first[0], second[1]);
  }
  for (const Monomial& own : monomials_of(2 * (order - 1))) {
    const Vec3 normal = std::exchange(normals[own.code], {});
    for (const auto& [code, third] : columns) volumes[own.code + code] += dot(normal, third[2]);
  }
  double least = kInfinity, largest = 0;
  for (const auto& [code, multiple] : monomials_of(3 * (order - 1))) {
    const double coefficient = std::exchange(volumes[code], 0) / multiple;
    least = std::min(least, coefficient);
    largest = std::max(largest, std::abs(coefficient));
  }
  return least / largest;
}

}  // namespace anisotet
