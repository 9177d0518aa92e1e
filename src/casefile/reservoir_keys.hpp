#pragma once

#include "casefile/document.hpp"
#include "casefile/scope.hpp"
#include "reservoir/description.hpp"

namespace anisotet {

/// Reads [reservoir], with its layers, zones, wells and fractures.
Reservoir read_reservoir(const Document& document, const Scope& scope);

/// From the [reservoir] table.
Units read_units(const Entry& table);

}  // namespace anisotet
