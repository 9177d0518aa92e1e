#pragma once

#include "io/write.hpp"
#include "space/mesh_function.hpp"

namespace anisotet {

/// A function's values at the nodes of a space on its mesh, which may be of another order.
NodalCells nodal_cells(const MeshFunction& u, const Space& space);

}  // namespace anisotet
