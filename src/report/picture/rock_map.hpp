#pragma once

#include "grids/corner_grid.hpp"
#include "report/picture/section.hpp"

namespace anisotet {

/// A grid from above, with its faults, its wells and the mean horizontal permeability of each
/// column. Nothing if its file has no permeability.
std::optional<Section> draw_rock_map(const CornerGrid& grid,
                                     const std::vector<std::vector<Vec3>>& wells);

}  // namespace anisotet
