#pragma once

#include <vector>

#include "mesh/adjacency.hpp"
#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// The vertices of each part, near ones together. The parts depend on the mesh and on `pass`
/// alone, and their cuts avoid the vertices that the last pass marked as shared.
/// `growth` is how many times larger the pass may make the mesh.
Rows partition_vertices(const WorkMesh& mesh, int pass, double growth);

}  // namespace anisotet::remeshing
