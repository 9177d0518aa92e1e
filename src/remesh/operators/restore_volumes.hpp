#pragma once

#include <map>

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// By region, without the frozen elements.
using RegionVolumes = std::map<int, double>;

RegionVolumes region_volumes(const WorkMesh& mesh);

/// Moves the vertices of curved surfaces and lines, within their tolerances: first so that their
/// cells lie on the original in the mean, and then so that the regions have these volumes.
void restore_volumes(Part& part, const RegionVolumes& wanted);

}  // namespace anisotet::remeshing
