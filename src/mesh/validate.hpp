#pragma once

#include <algorithm>
#include <vector>

#include "mesh/adjacency.hpp"

namespace anisotet {

/// Throws InputError unless the arrays' lengths agree and every index is in range.
void require_consistent_arrays(const Mesh& mesh);

/// The sign of a tetrahedron's volume; zero where rounding leaves it in doubt.
int orientation(const std::array<Vec3, 4>& p);

/// The first tetrahedron that has this edge or face; kNone if there is none.
template <std::size_t N>
Index first_tet_with(const Mesh& mesh, const Rows& tets_at_vertex,
                     const std::array<Index, N>& part) {
  const auto in_part = [&](Index v) { return std::ranges::find(part, v) != part.end(); };
  for (const Index t : tets_at_vertex[part[0]]) {
    if (std::ranges::count_if(mesh.tets[t], in_part) == N) return t;
  }
  return kNone;
}

/// The vertices on the boundary of a positively oriented mesh, in ascending order.
/// Throws InputError where two tetrahedra lie on the same side of a face.
std::vector<Index> checked_boundary_vertices(const Mesh& mesh, const Rows& tets_at_vertex);

/// Those of the vertices that lie in the same place as another of them, but for one in each place.
std::vector<Index> coincident_vertices(const Mesh& mesh, const std::vector<Index>& vertices);

}  // namespace anisotet
