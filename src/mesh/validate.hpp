#pragma once

#include <vector>

#include "mesh/adjacency.hpp"

namespace anisotet {

/// Throws InputError unless the arrays' lengths agree and every index is in range.
void require_consistent_arrays(const Mesh& mesh);

/// Throws InputError for the first tetrahedron whose computed volume is not positive.
void require_upright(const Mesh& mesh);

/// The faces on the boundary of a positively oriented mesh.
/// Throws InputError where two tetrahedra lie on the same side of a face.
std::vector<Triangle> checked_boundary(const Mesh& mesh);

/// Those of the faces' vertices that lie in the same place as another of them, but for one in each
/// place.
std::vector<Index> coincident_vertices(const Mesh& mesh, const std::vector<Triangle>& faces);

}  // namespace anisotet
