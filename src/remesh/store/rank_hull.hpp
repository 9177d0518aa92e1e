#pragma once

#include "mesh/spread/hull.hpp"
#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// A rank's tetrahedra, and those that the next moves of the borders may bring it. See Hull::add
/// for `room`.
Hull hull_with_swing(const WorkMesh& mesh, const Sym3& room = {});

bool holds_all(const Hull& hull, const Nodes& nodes);

}  // namespace anisotet::remeshing
