#pragma once

#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// For each triangle, then each edge, a tetrahedron that has it. Where a format wants a value of
/// each cell field on every cell, they take that one's. Empty if there are no cell fields.
std::vector<Index> owning_tets(const Mesh& mesh);

}  // namespace anisotet
