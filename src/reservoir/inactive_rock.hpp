#pragma once

#include "reservoir/description.hpp"

namespace anisotet {

/// Replaces permeabilities of zero. Rock that has none in any direction stays in the mesh, so that
/// fractures can cross it, but stores nothing and passes no flow that counts.
void deactivate_tight_rock(Reservoir& reservoir);

}  // namespace anisotet
