#pragma once

#include "anisotet/mesh.hpp"

namespace anisotet {

/// Where the domain touches itself only along an edge or in a point, gives each side vertices of
/// its own. Shared ones would pass a flow that no real contact does. The mesh lists its whole
/// boundary, and has no fields on its vertices.
void part_contacts(Mesh& mesh);

}  // namespace anisotet
