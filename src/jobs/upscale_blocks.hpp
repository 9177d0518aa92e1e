#pragma once

#include "grids/corner_grid.hpp"
#include "jobs/upscale.hpp"

namespace anisotet {

struct CoarseGrid {
  std::string grdecl;  ///< With the blocks' corners, permeabilities and porosities.
  std::string csv;     ///< A row for each block, with the errors and the brackets.
  std::vector<std::string> warnings;
};

/// Divides the cells of a case's grid into so many blocks along i, j and k, and upscales each with
/// sealed sides. The other arguments are those of `upscale`.
CoarseGrid upscale_blocks(const Document& document, const CellPlace& counts,
                          const Observer& observer, const std::function<void()>& on_load = {});

}  // namespace anisotet
