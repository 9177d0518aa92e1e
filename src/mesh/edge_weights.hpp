#pragma once

#include "core/sym3.hpp"
#include "mesh/elements.hpp"

namespace anisotet {

/// Minus the entries of a linear element's stiffness matrix on the edges, in the order of
/// kTetEdges. A negative weight is an obtuse dihedral angle in the inverse of the tensor.
inline std::array<double, 6> edge_weights(const std::array<Vec3, 4>& p, const Sym3& tensor) {
  const Vec3 a = p[1] - p[0], b = p[2] - p[0], c = p[3] - p[0];
  const Vec3 n0 = cross(c - a, b - a), n1 = cross(b, c), n2 = cross(c, a), n3 = cross(a, b);
  const Sym3 d = (-1 / (6 * dot(n3, c))) * tensor;
  const Vec3 d0 = d * n0, d1 = d * n1;
  return {dot(d0, n1), dot(d0, n2), dot(d0, n3), dot(d1, n2), dot(d1, n3), dot(d * n2, n3)};
}

}  // namespace anisotet
