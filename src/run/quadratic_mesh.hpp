#pragma once

#include "io/write.hpp"
#include "space/mesh_function.hpp"

namespace anisotet {

/// The middles of the edges, and the values at all nodes, of a function of order 2.
QuadraticCells quadratic_cells(const MeshFunction& u);

}  // namespace anisotet
