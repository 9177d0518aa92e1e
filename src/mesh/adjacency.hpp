#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/rows.hpp"
#include "mesh/elements.hpp"

namespace anisotet {

/// For each vertex, the elements that hold it, in ascending order.
template <std::size_t N>
Rows elements_at_vertices(const std::vector<std::array<Index, N>>& elements,
                          std::size_t vertex_count) {
  return group_into_rows(vertex_count, [&](const auto& put) {
    for (Index e = 0; e < std::ssize(elements); ++e) {
      for (const Index v : elements[e]) put(v, e);
    }
  });
}

/// For each vertex, those that an edge joins it to, in ascending order.
Rows vertex_neighbours(const Mesh& mesh, const Rows& tets_at_vertex);

/// Like elements_at_vertices, but only sure to list the tetrahedra that have one of these faces or
/// edges.
Rows tets_at_listed(const Mesh& mesh, std::span<const Triangle> triangles,
                    std::span<const Edge> edges = {});

/// For each vertex, whether a tetrahedron has it.
std::vector<std::uint8_t> used_vertices(const Mesh& mesh);

/// Of two positively oriented tetrahedra on the same side of a face.
enum class Overlaps { allow, refuse };

/// For each tetrahedron, the one across each face, or kNone on the boundary.
/// Throws InputError where more than two share a face.
std::vector<Tet> tet_neighbours(const Mesh& mesh, Overlaps overlaps = Overlaps::allow);

/// Those with nothing across, with outward normals. A rank sees those at its own vertices.
std::vector<Triangle> boundary_faces(const Mesh& mesh, const std::vector<Tet>& across);

/// The first tetrahedron that has this edge or face and that `counts`; kNone if there is none.
template <std::size_t N, class Counts>
Index first_tet_with(const Mesh& mesh, const Rows& tets_at_vertex, const std::array<Index, N>& part,
                     const Counts& counts) {
  const auto in_part = [&](Index v) { return std::ranges::find(part, v) != part.end(); };
  for (const Index t : tets_at_vertex[part[0]]) {
    if (std::ranges::count_if(mesh.tets[t], in_part) == N && counts(t)) return t;
  }
  return kNone;
}

template <std::size_t N>
Index first_tet_with(const Mesh& mesh, const Rows& tets_at_vertex,
                     const std::array<Index, N>& part) {
  return first_tet_with(mesh, tets_at_vertex, part, [](Index) { return true; });
}

/// Face `face` of tetrahedron `tet`.
struct TetFace {
  Index tet = kNone;
  int face = 0;
};

/// The first tetrahedron that has the triangle as a face; kNone if there is none.
TetFace find_face(const Mesh& mesh, const Rows& tets_at_vertex, const Triangle& triangle);

/// The boundary faces that `mesh.triangles` does not list, with outward normals.
std::vector<Triangle> untagged_boundary(const Mesh& mesh);

}  // namespace anisotet
