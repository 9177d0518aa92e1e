#pragma once

#include "mesh/spread/hull.hpp"
#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// A rank's tetrahedra, and those that the next moves of the borders may bring it.
Hull hull_with_swing(const WorkMesh& mesh);

/// The vertices that a hull does not hold.
std::vector<Index> vertices_outside(const Hull& hull, const Nodes& nodes);

/// A rank's cell, and the tetrahedra at these vertices.
Hull hull_around(const WorkMesh& mesh, const std::vector<Index>& vertices);

}  // namespace anisotet::remeshing
