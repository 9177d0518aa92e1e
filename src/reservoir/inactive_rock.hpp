#pragma once

#include "discrete/system.hpp"
#include "reservoir/description.hpp"

namespace anisotet {

/// Of the mean of its three values, at samples of its boxes.
ValueRange permeability_range(const Zone& zone, const Turn& turn);

/// Replaces permeabilities of zero. Rock that has none in any direction stays in the mesh, so that
/// fractures can cross it, but stores nothing and passes no flow that counts.
void deactivate_tight_rock(Reservoir& reservoir);

}  // namespace anisotet
