#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "mesh/elements.hpp"

namespace anisotet {

/// Rows of indices in one array.
struct Rows {
  std::vector<Index> offsets{0}, items;

  std::size_t size() const { return offsets.size() - 1; }
  std::span<const Index> operator[](std::size_t row) const {
    return {items.data() + offsets[row], items.data() + offsets[row + 1]};
  }
};

/// A counting sort. `list(put)` calls put(row, item, values...) for each item, and is run twice.
/// The values go to the arrays `beside`, in the order of the items.
template <class List, class... Values>
Rows group_into_rows(std::size_t row_count, const List& list, std::vector<Values>&... beside) {
  Rows rows;
  rows.offsets.assign(row_count + 2, 0);
  list([&](Index row, Index, const Values&...) { ++rows.offsets[row + 2]; });
  for (std::size_t r = 2; r < rows.offsets.size(); ++r) rows.offsets[r] += rows.offsets[r - 1];
  rows.items.resize(rows.offsets.back());
  (beside.resize(rows.items.size()), ...);
  list([&](Index row, Index item, const Values&... values) {
    const Index place = rows.offsets[row + 1]++;
    rows.items[place] = item;
    ((beside[place] = values), ...);
  });
  rows.offsets.pop_back();
  return rows;
}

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

/// For each tetrahedron, the one across each face, or kNone on the boundary.
/// Throws InputError where more than two share a face.
std::vector<Tet> tet_neighbours(const Mesh& mesh);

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
