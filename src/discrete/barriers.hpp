#pragma once

#include <optional>
#include <vector>

#include "mesh/cut_mesh.hpp"
#include "model/problem.hpp"

namespace anisotet {

/// Nothing if the problem has no barrier. Otherwise solve on the cut mesh, and use it wherever
/// u goes with a mesh; only the remesher needs the whole one. Each triangle of a barrier is listed
/// twice in a row, once for each side.
std::optional<CutMesh> cut_at_barriers(const Mesh& mesh, const Problem& problem);

/// The tags of the barriers that block nothing on a cut mesh, because it is so coarse that all
/// their vertices lie on their rims.
std::vector<int> leaking_barriers(const Mesh& cut, const Problem& problem);
std::string leak_warning(int tag);

}  // namespace anisotet
