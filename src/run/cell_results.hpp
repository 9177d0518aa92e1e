#pragma once

#include "adapt/adapted.hpp"
#include "reservoir/grid_rock.hpp"

namespace anisotet {

/// The mean by volume over each cell of a grid, on all ranks. It is NaN where the mesh has no part
/// of one.
std::vector<double> cell_pressures(const GridRock& rock, const Mesh& mesh,
                                   const Solution& solution);

/// The active cells as hexahedra, with their places, their properties and those pressures.
std::string cells_vtu(const CornerGrid& grid, std::span<const double> pressures);

}  // namespace anisotet
