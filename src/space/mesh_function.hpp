#pragma once

#include <span>

#include "space/space.hpp"

namespace anisotet {

using Barycentric = std::array<double, 4>;

/// From its coefficients on a tetrahedron.
double polynomial_value(int order, std::span<const double> coefficients, const Barycentric& at);

/// A view of a function that is a polynomial on each tetrahedron of a mesh.
class MeshFunction {
 public:
  /// A linear one, from its values at the vertices.
  MeshFunction(const Mesh& mesh, std::span<const double> u);
  /// From its coefficients at all nodes.
  MeshFunction(const Mesh& mesh, const Space& space, std::span<const double> coefficients)
      : MeshFunction(mesh, space, coefficients.first(mesh.points.size()),
                     coefficients.subspan(mesh.points.size())) {}
  MeshFunction(const Mesh& mesh, const Space& space, std::span<const double> at_vertices,
               std::span<const double> further)
      : mesh_(mesh), space_(space), at_vertices_(at_vertices), further_(further) {}

  const Mesh& mesh() const { return mesh_; }
  const Space& space() const { return space_; }
  int order() const { return space_.order(); }
  std::span<const double> at_vertices() const { return at_vertices_; }

  double coefficient(std::size_t node) const {
    return node < at_vertices_.size() ? at_vertices_[node] : further_[node - at_vertices_.size()];
  }
  LocalValues coefficients(const LocalNodes& nodes) const;
  LocalValues on_tet(std::size_t t) const { return coefficients(space_.of_tet(mesh_, t)); }

  double value(std::size_t t, const Barycentric& at) const;
  Vec3 gradient(std::size_t t, const Barycentric& at) const;
  double mean(std::size_t t) const;
  /// No value in the tetrahedron is further from zero.
  double largest_coefficient(std::size_t t) const;

 private:
  const Mesh& mesh_;
  const Space& space_;
  std::span<const double> at_vertices_, further_;
};

inline constexpr Barycentric kTetCentre{0.25, 0.25, 0.25, 0.25};

}  // namespace anisotet
