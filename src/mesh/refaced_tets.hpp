#pragma once

#include <map>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// Cuts some faces of a mesh into given triangles, and fills the tetrahedra that this touches from
/// their centres. The pieces keep the tags and fields of what they were part of.
class Refacing {
 public:
  /// The mesh requires only vertices, and must outlive it.
  explicit Refacing(Mesh& mesh) : mesh_(mesh) {}

  /// The vertex at a place in a face. It is made unless one is within `slack` of there.
  Index vertex_at(const Triangle& face, const Vec3& p, double slack);

  /// Adds one piece of a face, with vertices from there.
  void add_piece(const Triangle& face, const Triangle& piece);

  void apply() &&;

 private:
  template <std::size_t N>
  Index add_vertex(const std::array<Index, N>& among, const std::array<double, N>& weights);
  std::vector<Index> inner_vertices(Index from, Index to) const;
  /// They run as the face does.
  std::vector<Triangle> pieces_of(const Triangle& face) const;

  Mesh& mesh_;
  std::map<Edge, std::map<double, Index>>
      on_edges_;  ///< By the share of the way from the lower end.
  std::map<Triangle, std::vector<Index>> in_faces_;
  std::map<Triangle, std::vector<Triangle>> pieces_;
};

}  // namespace anisotet
