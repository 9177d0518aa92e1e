#pragma once

#include <array>
#include <span>

#include "core/vec3.hpp"

namespace anisotet {

/// Barycentric coordinates in a simplex of N vertices, and a weight. A rule's weights are
/// positive and sum to one.
template <std::size_t N>
struct QuadraturePoint {
  std::array<double, N> at;
  double weight;

  Vec3 place(const std::array<Vec3, N>& p) const {
    Vec3 offset;
    for (std::size_t k = 1; k < N; ++k) offset += at[k] * (p[k] - p[0]);
    return p[0] + offset;
  }
};

/// Stroud's conical product rules of degree 5.
std::span<const QuadraturePoint<4>> tet_quadrature();
std::span<const QuadraturePoint<3>> triangle_quadrature();

}  // namespace anisotet
