#pragma once

#include <span>
#include <string_view>

#include "grids/corner_grid.hpp"

namespace anisotet {

/// One keyword with its numbers. A NaN is left to its default.
std::string grdecl_array(std::string_view keyword, std::span<const double> values);

/// A whole grid with its properties. `unit` is that of its lengths, as GRIDUNIT names it.
std::string grdecl_text(const CornerGrid& grid, std::string_view unit);

}  // namespace anisotet
