#pragma once

#include "casefile/document.hpp"
#include "casefile/scope.hpp"
#include "reservoir/description.hpp"

namespace anisotet {

/// Adds each [[well]] to the reservoir.
void read_wells(const Document& document, const Scope& scope, Reservoir& reservoir);

}  // namespace anisotet
