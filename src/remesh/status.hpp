#pragma once

#include "remesh/remesher.hpp"
#include "remesh/work_mesh.hpp"

namespace anisotet::remeshing {

/// The qualities that the operators have kept up to date, and the share of unit edges.
RemeshStatus conformity(const WorkMesh& work, const Mesh& mesh);

}  // namespace anisotet::remeshing
