#pragma once

#include "casefile/document.hpp"
#include "casefile/scope.hpp"
#include "grids/corner_grid.hpp"
#include "reservoir/description.hpp"

namespace anisotet {

/// The grid of a case that has one, in the case's unit of length.
CornerGrid read_case_grid(const Document& document);

/// Gives a reservoir its grid, its box and its first zone. Its wells and its fluid have been read.
void read_grid_rock(const Document& document, const Scope& scope, Reservoir& reservoir);

}  // namespace anisotet
