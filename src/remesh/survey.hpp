#pragma once

#include "remesh/store/work_mesh.hpp"

/// Looks at the whole mesh, which tell a phase where there is work.
namespace anisotet::remeshing {

/// Judged by a sample of the edges.
bool is_near_its_sizes(const WorkMesh& mesh);

/// Where the few worst elements begin.
double distortion_of_worst(const WorkMesh& mesh);

/// Puts work on the elements that are good only by how a tie falls.
void mark_fragile_vertices(WorkMesh& mesh);

}  // namespace anisotet::remeshing
