#pragma once

#include "mesh/facets.hpp"
#include "mesh/spread/hull.hpp"
#include "mesh/spread/shipment.hpp"

namespace anisotet {

/// Whether a spread mesh is so small that every rank had better borrow all of it.
bool is_held_whole(const Mesh& mesh);

enum class Covering { whole, from_others };

/// For each rank, the tetrahedra of a spread mesh that may meet its hull.
Delivery cover(const Mesh& mesh, const Hull& hull, Covering covering = Covering::whole);

/// The same for the hull of another spread mesh of that domain.
Delivery cover(const Mesh& mesh, const Mesh& other);

/// Of the facets of all ranks, those that may meet this rank's hull.
std::vector<Facet> cover(Team& team, const std::vector<Facet>& own, const Hull& hull);

}  // namespace anisotet
