#pragma once

#include <span>
#include <vector>

#include "mesh/elements.hpp"
#include "mesh/sampling.hpp"
#include "space/bernstein.hpp"
#include "space/quadrature.hpp"

namespace anisotet {

/// How far a listed triangle is from the true surface, as its elements have it.
struct SurfaceGap {
  double area = 0;
  double mean = 0, widest = 0;
  double ahead =
      0;  ///< The mean with its sign: along the normal that the order of its corners gives.
  double doubt = 0;      ///< The part of the mean that no finer mesh would take away.
  double curvature = 0;  ///< About the largest.
  double rim = 0;        ///< The area between its sides and the curved lines that they stand for.
  double turn = 0;       ///< The largest angle by which it, or such a side, turns.
};

/// The shapes of a mesh's curved elements. Each is the straight one plus a polynomial, so a mesh
/// without them is valid too.
struct Curving {
  int order = 1;
  std::vector<Vec3> offsets{};  ///< The Bernstein coefficients of those polynomials.
  /// For each element, where its own begin; kNone if it is straight. Empty at order 1.
  std::vector<Index> of_tets{}, of_triangles{};
  std::vector<SurfaceGap> gaps{};  ///< For each listed triangle.
  double widest_gap = 0;           ///< On any rank.
};

inline bool has_curved_elements(const Mesh& mesh) {
  return mesh.curving && mesh.curving->order > 1;
}

/// Of a tetrahedron if N is 4, and of a listed triangle if it is 3.
template <std::size_t N>
std::array<Vec3, N> corners_of_cell(const Mesh& mesh, std::size_t element) {
  if constexpr (N == 4) return corners(mesh, mesh.tets[element]);
  if constexpr (N == 3) return corners(mesh, mesh.triangles[element]);
}

/// Null for a straight one.
template <std::size_t N>
const Vec3* offsets_of(const Mesh& mesh, std::size_t element) {
  if (!has_curved_elements(mesh)) return nullptr;
  const Index first = (N == 4 ? mesh.curving->of_tets : mesh.curving->of_triangles)[element];
  return first == kNone ? nullptr : &mesh.curving->offsets[first];
}

/// From barycentric coordinates to the places of one element, straight or curved.
template <std::size_t N>
class ElementMap {
 public:
  ElementMap(const Mesh& mesh, std::size_t element)
      : ElementMap(corners_of_cell<N>(mesh, element), offsets_of<N>(mesh, element),
                   mesh.curving ? mesh.curving->order : 1) {}
  ElementMap(const std::array<Vec3, N>& straight, const Vec3* offsets, int order)
      : corners(straight), offsets_(offsets), order_(order) {}

  bool is_curved() const { return offsets_ != nullptr; }

  /// The straight element that has the same place and the same Jacobian at a point. So whatever
  /// holds for straight elements holds there for a curved one.
  std::array<Vec3, N> tangent(std::span<const double> at) const {
    return is_curved() ? curved_tangent(at) : corners;
  }
  Vec3 place(std::span<const double> at) const { return point_at(tangent(at), at); }
  /// Its volume or area.
  double measure() const;

  const std::array<Vec3, N> corners;

 private:
  std::array<Vec3, N> curved_tangent(std::span<const double> at) const;

  const Vec3* offsets_;
  int order_;
};

inline double volume_of_tet(const Mesh& mesh, std::size_t t) {
  return ElementMap<4>(mesh, t).measure();
}

/// The curving of the tetrahedra as a cell field, which files and ranks can pass on, and back.
Field curving_as_field(const Mesh& mesh, const char* name);
std::shared_ptr<const Curving> curving_from_field(const Field& field);

}  // namespace anisotet
