#pragma once

#include <vector>

#include "anisotet/remesh.hpp"

namespace anisotet {

/// Puts on the other side of the level each connected piece that is too small, or below it and not
/// anchored. `across` are the tet_neighbours(). Elements that are left whole belong to no piece.
void remove_islands(const Mesh& mesh, const std::vector<Tet>& across, const LevelSet& level_set,
                    const std::vector<bool>& is_whole, std::vector<bool>& is_below);

}  // namespace anisotet
