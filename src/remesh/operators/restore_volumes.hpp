#pragma once

#include <map>

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// By region, without the frozen elements.
using RegionVolumes = std::map<int, double>;

RegionVolumes region_volumes(const WorkMesh& mesh);

std::vector<Index> vertices_on_curved(const WorkMesh& mesh, const Geometry& geometry);

/// Moves the vertices of curved surfaces and lines, within their tolerances: first so that their
/// cells lie on the original in the mean, and then so that the regions gain what they lack.
void restore_volumes(Part& part, RegionVolumes lacking);

/// Only the first half of that: the facets then lie as much outside each surface as inside.
void centre_on_original(Part& part);

}  // namespace anisotet::remeshing
