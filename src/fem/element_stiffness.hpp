#pragma once

#include <span>
#include <vector>

#include "fem/bernstein.hpp"
#include "fem/problem.hpp"

/// The stiffness of elements of order 2 and 3, which is kept as forms: the energy for a unit slope
/// along each edge from the first corner. One form stands for a constant D, and several for the
/// points of a quadrature rule. It acts on differences of coefficients, as a Laplacian does.
namespace anisotet {

/// The forms of all tetrahedra. D is taken at 4 points at order 2, and at 14 at order 3.
class TetStiffness {
 public:
  TetStiffness(const Mesh& mesh, const Problem& problem, int order);

  /// Sets y to the matrix of tetrahedron t times x.
  void apply(std::size_t t, const LocalValues& x, LocalValues& y) const {
    kernel_({&forms_[t * forms_per_tet_], varies_[t] ? forms_per_tet_ : 1}, x, y);
  }
  /// The diagonal of that matrix.
  LocalValues diagonal(std::size_t t) const;

 private:
  int order_;
  void (*kernel_)(std::span<const Sym3>, const LocalValues&, LocalValues&);
  std::size_t forms_per_tet_ = 1;
  std::vector<bool> varies_;
  std::vector<Sym3> forms_;
};

/// Sets y to x times the matrix of a triangle that conducts along itself.
void apply_triangle_stiffness(const std::array<Vec3, 3>& p, double conductance, int order,
                              const LocalValues& x, LocalValues& y);

}  // namespace anisotet
