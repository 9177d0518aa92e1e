#pragma once

#include "reservoir/description.hpp"

namespace anisotet {

/// Inner faces at which the rock changes have this tag. Those of barriers follow it.
inline constexpr int kFaceOfCells = 8;

struct GridGeometry {
  /// Its outer faces have the tags of fill_columns.hpp. It has one region.
  Mesh mesh;
  std::vector<double> resistances;  ///< Of the barriers, as in GridRock.
};

/// The mesh of a reservoir's grid, cut along its zones, fractures and patches.
GridGeometry mesh_in_grid(const Reservoir& reservoir);

}  // namespace anisotet
