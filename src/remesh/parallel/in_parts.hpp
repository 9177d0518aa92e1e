#pragma once

#include <functional>
#include <span>

#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// Changes one part. It must leave the shared vertices, and the cells among them, as they are,
/// and keep every vertex's number: those that it drops are only marked as removed.
using PartWork = std::function<void(WorkMesh&)>;

/// Cuts the cells at the ascending vertices into parts, works on them side by side, and puts them
/// back. The rest of the mesh costs little. See partition_vertices for `pass` and `growth`.
void work_in_parts(WorkMesh& mesh, std::span<const Index> vertices, int pass, double growth,
                   const PartWork& work);

/// The same in one part, in which all of those vertices are open.
void work_in_one_part(WorkMesh& mesh, std::span<const Index> vertices, const PartWork& work);

std::vector<Index> all_vertices(const WorkMesh& mesh);
/// The vertices of the tetrahedra at the given ones, ascending.
std::vector<Index> with_surroundings(const WorkMesh& mesh, std::span<const Index> vertices);

/// Works on the whole mesh as one part, on one thread. Returns the number that each vertex had
/// when the work ended, before the removed ones were dropped.
std::vector<Index> work_on_whole(WorkMesh& mesh, const PartWork& work);

}  // namespace anisotet::remeshing
