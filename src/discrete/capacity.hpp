#pragma once

#include "discrete/system.hpp"
#include "discrete/tet_mass.hpp"
#include "space/mesh_function.hpp"

namespace anisotet {

/// The storage s on one mesh: what its tetrahedra, fractures and wells hold for a unit of u.
/// A zero is replaced by a tiny share of the mean storage, so that content can still pass there.
class Capacity {
 public:
  /// `factors`, if any, multiply it, and are given at the vertices. The mesh must outlive it.
  /// Throws InputError if nothing stores.
  Capacity(const Mesh& mesh, const Problem& problem, int order,
           std::span<const double> factors = {});

  const std::vector<double>& of_tets() const { return tets_.totals; }

  /// The integrals of s times the products of the system's polynomials. Its leak is then what each
  /// node holds for a unit of its coefficient, at its owner. A whole system must have its order.
  Laplacian matrix(const System& system, Assembly assembly = Assembly::whole) const;

  /// Adds the integrals over the tetrahedra of s times f times the space's polynomials, less those
  /// with each one's mean s. That is nothing where s is constant in a straight element.
  void add_variation(const Space& space, const MeshFunction& f, double factor,
                     std::span<double> loads) const;

 private:
  const Mesh& mesh_;
  TetMass tets_;
  std::vector<double> triangles_;
};

}  // namespace anisotet
