#pragma once

#include <string_view>
#include <vector>

#include "io/draft.hpp"

namespace anisotet::vtk {

/// VTK's array of marks on copies and hidden items, and the one that it had before version 6.3.
inline constexpr std::string_view kGhostArray = "vtkGhostType", kGhostLevelArray = "vtkGhostLevels";
inline constexpr int kDuplicate = 1, kHiddenPoint = 2, kRefinedCell = 8, kHiddenCell = 32;

/// The name that a piece's array of global point numbers gets, besides its own.
inline constexpr std::string_view kGlobalIdArray = "anisotet:global_id";

/// The pieces side by side, with nothing joined.
Draft append_pieces(std::vector<Draft> pieces);

/// One mesh, in which vertices of different pieces at one place are one, unless their global
/// numbers differ. Such a vertex has the values of the piece that owns it.
Draft join_pieces(std::vector<Draft> pieces);

}  // namespace anisotet::vtk
