#pragma once

#include <vector>

#include "mesh/adjacency.hpp"

namespace anisotet {

/// Throws InputError unless the arrays' lengths agree and every index is in range.
void require_consistent_arrays(const Mesh& mesh);

/// The sign of a tetrahedron's volume; zero where rounding leaves it in doubt.
int orientation(const std::array<Vec3, 4>& p);

/// The vertices on the boundary of a positively oriented mesh, in ascending order.
/// Throws InputError where two tetrahedra lie on the same side of a face.
std::vector<Index> checked_boundary_vertices(const Mesh& mesh, const Rows& tets_at_vertex);

/// Those of the vertices that lie in the same place as another of them, but for one in each place.
std::vector<Index> coincident_vertices(const Mesh& mesh, const std::vector<Index>& vertices);

}  // namespace anisotet
