#pragma once

#include "mesh/facets.hpp"
#include "mesh/spread/hull.hpp"
#include "mesh/spread/shipment.hpp"

namespace anisotet {

/// Whether a spread mesh is so small that every rank had better borrow all of it.
bool is_held_whole(const Mesh& mesh);

/// For each rank, the tetrahedra of a spread mesh that may meet another one of that domain.
Delivery cover(const Mesh& mesh, const Mesh& other);

/// For each rank, the tetrahedra of the others that may meet its hull. `numbers` are the vertices'.
Delivery cover_from_others(const Mesh& mesh, std::vector<Global> numbers, const Hull& hull);

/// Of the facets of all ranks, those that may meet this rank's hull.
std::vector<Facet> cover(Team& team, const std::vector<Facet>& own, const Hull& hull);

}  // namespace anisotet
