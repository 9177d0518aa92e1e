#pragma once

#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// The sizes and shapes that a mesh has around each vertex, leaving out slivers and tiny elements
/// among large ones, and any stretch that may be chance.
std::vector<Sym3> own_metric(const Mesh& mesh);

}  // namespace anisotet
