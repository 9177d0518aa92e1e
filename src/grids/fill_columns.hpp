#pragma once

#include "grids/columns.hpp"

namespace anisotet {

/// The outer faces of a grid's mesh have the tags 1 to 6 at the first and the last i and j, at its
/// base and at its top. All others have this one.
inline constexpr int kSealedFace = 7;

struct FilledColumns {
  Mesh mesh;                   ///< The region of each element is the number of its cell.
  std::vector<Index> tangled;  ///< The cells that have an element without a volume.
};

/// Cuts each column into upright prisms, and those into tetrahedra.
FilledColumns fill_columns(const CornerGrid& grid, Columns columns);

}  // namespace anisotet
