#pragma once

#include "core/sym3.hpp"
#include "mesh/elements.hpp"

namespace anisotet {

/// The stiffness of a straight tetrahedron at any order follows from that of the linear element:
/// the volume times grad(hat i) . D grad(hat j).
class ElementStiffness {
 public:
  explicit ElementStiffness(const std::array<Vec3, 4>& p) {
    const Vec3 a = p[1] - p[0], b = p[2] - p[0], c = p[3] - p[0];
    normals_ = {cross(c - a, b - a), cross(b, c), cross(c, a), cross(a, b)};
    scale_ = 1 / (6 * dot(normals_[3], c));
  }

  /// Minus its entries on the edges, in the order of kTetEdges. A negative weight is an obtuse
  /// dihedral angle in the inverse of the tensor.
  std::array<double, 6> edge_weights(const Sym3& tensor) const {
    const Sym3 d = -scale_ * tensor;
    return {entry(d, 0, 1), entry(d, 0, 2), entry(d, 0, 3),
            entry(d, 1, 2), entry(d, 1, 3), entry(d, 2, 3)};
  }

  /// Without the first corner: the energy for a unit slope along each edge from there.
  Sym3 form(const Sym3& tensor) const {
    const Sym3 d = scale_ * tensor;
    return {entry(d, 1, 1), entry(d, 1, 2), entry(d, 1, 3),
            entry(d, 2, 2), entry(d, 2, 3), entry(d, 3, 3)};
  }

 private:
  [[gnu::always_inline]] double entry(const Sym3& d, int i, int j) const {
    return dot(d * normals_[i], normals_[j]);
  }

  std::array<Vec3, 4> normals_;
  double scale_;
};

inline std::array<double, 6> edge_weights(const std::array<Vec3, 4>& p, const Sym3& tensor) {
  return ElementStiffness(p).edge_weights(tensor);
}

}  // namespace anisotet
