#pragma once

#include "adapt/solved_mesh.hpp"

namespace anisotet {

/// Changes the mesh around the vertices that are out of bounds and solves again, until none is
/// left or that stops helping. It ends on the best mesh that it has seen. The solution stays the
/// plain Galerkin one. Returns the number of changes.
std::size_t bring_within_bounds(SolvedMesh& solved);

}  // namespace anisotet
