#pragma once

#include <span>
#include <vector>

#include "model/problem.hpp"
#include "model/terms.hpp"
#include "space/bernstein.hpp"

/// The stiffness of tetrahedra of any order, which is kept as forms: the energy for a unit slope
/// along each edge from the first corner. One form stands for a constant D, and several for the
/// points of a quadrature rule. It acts on differences of coefficients, as a Laplacian does.
namespace anisotet {

/// A form in half the memory: its triangular root, in single precision. Rounding the form itself
/// would swamp its weak directions, whereas this only turns them a little.
class CompactForm {
 public:
  CompactForm() = default;
  explicit CompactForm(const Sym3& form);

  Vec3 operator*(const Vec3& v) const {
    const Vec3 half{xx_ * v.x + xy_ * v.y + xz_ * v.z, yy_ * v.y + yz_ * v.z, zz_ * v.z};
    return {xx_ * half.x, xy_ * half.x + yy_ * half.y, xz_ * half.x + yz_ * half.y + zz_ * half.z};
  }

 private:
  float xx_ = 0, xy_ = 0, xz_ = 0, yy_ = 0, yz_ = 0, zz_ = 0;
};

/// The forms of all tetrahedra. A D that varies is taken at the points of stiffness_rule, and kept
/// as a Sym3 or a CompactForm for each.
template <class PointForm>
class TetStiffness {
 public:
  TetStiffness(const Mesh& mesh, const Problem& problem, int order);

  /// Sets y to the matrix of tetrahedron t times x.
  void apply(std::size_t t, const LocalValues& x, LocalValues& y) const;
  /// The diagonal of that matrix.
  LocalValues diagonal(std::size_t t) const;

 private:
  Shapes<4> shapes_;
  std::vector<bool> varies_;
  std::vector<Sym3> constant_;  ///< Each of the two is empty unless some tetrahedron needs it.
  std::vector<PointForm> at_points_;
};

}  // namespace anisotet
