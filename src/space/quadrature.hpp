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

/// Stroud's conical product rules of degree 5.
std::span<const QuadraturePoint<4>> tet_quadrature();
std::span<const QuadraturePoint<3>> triangle_quadrature();

/// Symmetric rules: of degree 2 with 4 points, of degree 5 with 14, and of degree 6 with 12.
std::span<const QuadraturePoint<4>> four_point_rule();
std::span<const QuadraturePoint<4>> fourteen_point_rule();
std::span<const QuadraturePoint<3>> twelve_point_rule();

/// A rule laid on each of the eight halves of a tetrahedron.
std::vector<QuadraturePoint<4>> on_halves(std::span<const QuadraturePoint<4>> whole);

/// Where elements of this order take D. It is exact for their stiffness if D is constant.
inline std::span<const QuadraturePoint<4>> stiffness_rule(int order) {
  return order < 3 ? four_point_rule() : fourteen_point_rule();
}

}  // namespace anisotet
