#pragma once

#include "casefile/document.hpp"
#include "casefile/scope.hpp"
#include "reservoir/description.hpp"

namespace anisotet {

/// The reservoir's top and base, its own rock, and each [[layer]] and [[zone]]. It must have its
/// box and its turn, and the box then takes the heights of the top and the base.
void read_rocks(const Document& document, const Scope& scope, Reservoir& reservoir);

Bounds3 corner_box(const Entry& entry, const Scope& scope);

}  // namespace anisotet
