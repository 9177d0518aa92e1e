#pragma once

#include "discrete/system.hpp"
#include "space/mesh_function.hpp"

namespace anisotet {

/// The means over a tetrahedron of the products of two polynomials of this order.
const std::array<LocalValues, kMostLocalNodes>& mass_table(int order);

/// That table times x, and times a factor.
LocalValues mass_times(int order, const LocalValues& x, double factor);

/// The storage s on one mesh: what its tetrahedra, fractures and wells hold for a unit of u.
/// Where s is zero it is given a trace, so that content can still move through there.
class Capacity {
 public:
  /// `factors`, if any, multiply it, and are given at the vertices. The mesh must outlive it.
  /// Throws InputError if nothing stores.
  Capacity(const Mesh& mesh, const Problem& problem, std::span<const double> factors = {});

  const std::vector<double>& of_tets() const { return tets_; }

  /// The integrals of s times the products of the system's polynomials. Its leak is then what each
  /// node holds for a unit of its coefficient. A whole one has order 1 or 2.
  Laplacian matrix(const System& system, Assembly assembly = Assembly::whole) const;

  /// Adds the integrals over the tetrahedra of s times f times the space's polynomials, less those
  /// with each one's mean s. That is nothing where s is constant.
  void add_variation(const Space& space, const MeshFunction& f, double factor,
                     std::span<double> loads) const;

 private:
  /// Row i of the tetrahedron's matrix.
  LocalValues row_of(std::size_t t, int order, int i) const;

  const Mesh& mesh_;
  std::vector<double> tets_, triangles_;
  std::vector<double> shares_;  ///< Of each tetrahedron's, at the points of a rule. Empty if even.
};

}  // namespace anisotet
