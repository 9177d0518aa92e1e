#pragma once

#include "geometry/surface_edges.hpp"
#include "space/element_map.hpp"

namespace anisotet {

/// Fills in the gaps of a curving whose elements are known.
void measure_gaps(const Mesh& mesh, const TrueSurface& surface, std::span<const ListedEdge> edges,
                  Curving& curving);

}  // namespace anisotet
