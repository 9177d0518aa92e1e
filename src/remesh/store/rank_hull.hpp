#pragma once

#include "mesh/spread/hull.hpp"
#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// A rank's tetrahedra, with this room around them.
Hull own_hull(const WorkMesh& mesh, const Sym3& room = {});

/// A rank's tetrahedra, and those that the next moves of the borders may bring it.
Hull hull_with_swing(const WorkMesh& mesh);

bool holds_all(const Hull& hull, const Nodes& nodes);

}  // namespace anisotet::remeshing
