#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/vec3.hpp"

namespace anisotet {

/// The point of a simplex that has these barycentric coordinates.
template <std::size_t N>
Vec3 point_at(const std::array<Vec3, N>& p, std::span<const double> barycentric) {
  Vec3 offset;
  for (std::size_t k = 1; k < N; ++k) offset += barycentric[k] * (p[k] - p[0]);
  return p[0] + offset;
}

/// Barycentric coordinates in a simplex of N vertices, and a weight. A rule's weights are
/// positive and sum to one.
template <std::size_t N>
struct QuadraturePoint {
  std::array<double, N> at;
  double weight;

  Vec3 place(const std::array<Vec3, N>& p) const { return point_at(p, at); }
};

template <std::size_t N>
using Rule = std::span<const QuadraturePoint<N>>;

inline constexpr int kHighestDegree = 15;

/// Of the rules that are exact for polynomials of this degree, that with the fewest points.
template <std::size_t N>
Rule<N> rule_of_degree(int degree);

/// Stroud's conical product rule. At low degrees its points are not those of rule_of_degree, so
/// the two differ by about their error.
template <std::size_t N>
Rule<N> conical_rule(int degree);

/// That rule_of_degree, laid on each of the eight halves of a tetrahedron or the four of a
/// triangle.
template <std::size_t N>
Rule<N> rule_on_halves(int degree);

/// Where elements of this order take D. It is exact for their stiffness if D is constant.
inline Rule<4> stiffness_rule(int order) { return rule_of_degree<4>(2 * order - 2); }

}  // namespace anisotet
