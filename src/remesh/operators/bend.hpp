#pragma once

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// Brings the mesh to its smooth surfaces: moves the vertices that a split has had to leave on a
/// chord, and splits what still lies beyond the tolerance. Returns the number of changes.
std::size_t bend_to_surfaces(Part& part);

}  // namespace anisotet::remeshing
