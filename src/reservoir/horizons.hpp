#pragma once

#include "reservoir/description.hpp"

namespace anisotet {

/// For each region of a mesh, whether it lies above each horizon.
using HorizonSides = std::map<int, std::vector<bool>>;

/// Cuts the mesh of a reservoir's box along its horizons, and numbers its regions anew. What lies
/// over the top or under the base is still there. The reservoir is in its own axes.
HorizonSides follow_horizons(const Reservoir& reservoir, Mesh& mesh);

/// Where a horizon is looked at: the nodes of a fine grid over the box.
std::vector<Vec3> plan_samples(const Bounds3& box, const Turn& turn);

}  // namespace anisotet
