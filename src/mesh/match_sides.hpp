#pragma once

#include "mesh/periodic.hpp"

namespace anisotet {

/// Cuts the faces on opposite sides along each other's edges, so that they match. Returns whether
/// it has changed the mesh. Throws InputError if it fails.
bool match_sides(Mesh& mesh, const PeriodicAxes& axes);

}  // namespace anisotet
