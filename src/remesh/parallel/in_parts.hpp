#pragma once

#include <functional>

#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// Changes one part. It must leave the shared vertices, and the cells among them, as they are,
/// and keep every vertex's number: those that it drops are only marked as removed.
using PartWork = std::function<void(WorkMesh&)>;

/// Cuts the mesh into parts, works on them side by side, and joins them again.
/// See partition_vertices for `pass` and `growth`.
void work_in_parts(WorkMesh& mesh, int pass, double growth, const PartWork& work);

/// Works on the whole mesh as one part, on one thread. Returns the number that each vertex had
/// when the work ended, before the removed ones were dropped.
std::vector<Index> work_on_whole(WorkMesh& mesh, const PartWork& work);

}  // namespace anisotet::remeshing
