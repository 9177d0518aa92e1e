#pragma once

#include "anisotet/mesh.hpp"
#include "model/problem.hpp"

namespace anisotet {

/// Spreads each Law::total evenly over the volume or the area that its group has on this mesh, so
/// that no facet changes it.
void spread_totals(const Mesh& mesh, Problem& problem);

}  // namespace anisotet
