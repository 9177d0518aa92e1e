#pragma once

#include "grids/corner_grid.hpp"
#include "grids/fill_columns.hpp"

namespace anisotet {

/// A valid, conforming mesh of a grid's active cells, with regions and tags as in fill_columns.hpp.
/// Cells that touch only along an edge or in a point share no vertex there. Adds a warning for each
/// kind of fault that it has mended, and throws InputError if no cell has a volume.
Mesh mesh_of_grid(const CornerGrid& grid, std::vector<std::string>& warnings);

}  // namespace anisotet
