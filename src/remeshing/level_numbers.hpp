#pragma once

#include <vector>

#include "anisotet/remesh.hpp"

namespace anisotet {

/// Gives the regions of a cut mesh, or its triangles, the numbers of their sides. Completes the
/// sides and the tag of the level set, and keeps the groups in step.
void number_sides(Mesh& mesh, const std::vector<bool>& is_below, LevelSet& level_set);

}  // namespace anisotet
