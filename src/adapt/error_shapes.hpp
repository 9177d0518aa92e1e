#pragma once

#include "mesh/adjacency.hpp"
#include "space/mesh_function.hpp"

namespace anisotet {

/// At each vertex of `sided`, which has the tetrahedra of u's mesh, a multiple of the metric whose
/// elements leave the least error in u for their volume. u is one order richer than they will be.
std::vector<Sym3> error_shapes(const Mesh& sided, const Rows& balls, const MeshFunction& u);

}  // namespace anisotet
