#pragma once

#include <map>
#include <vector>

#include "anisotet/remesh.hpp"

namespace anisotet {

/// Above the level, and then below it.
using CountsBySide = std::array<std::size_t, 2>;

/// For each tag, how often the ranks have it on each side.
std::map<int, CountsBySide> count_sides(const Mesh& mesh, const std::vector<int>& tags,
                                        const std::vector<bool>& is_below);

/// Gives the regions of a cut mesh, or its triangles, the numbers of their sides. Completes the
/// sides and the tag of the level set, and keeps the groups in step.
void number_sides(Mesh& mesh, const std::vector<bool>& is_below, LevelSet& level_set);

}  // namespace anisotet
