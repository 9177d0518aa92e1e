#pragma once

#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// For each of `mesh.triangles`, whether it lies on the boundary and not inside.
std::vector<bool> on_boundary(const Mesh& mesh);

}  // namespace anisotet
