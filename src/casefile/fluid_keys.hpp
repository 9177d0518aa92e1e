#pragma once

#include "casefile/document.hpp"
#include "casefile/scope.hpp"
#include "reservoir/description.hpp"

namespace anisotet {

/// The [fluid] table, into a reservoir that has its units.
void read_fluid(const Document& document, const Scope& scope, Reservoir& reservoir);

/// Gravity and the datum, once it has its box too.
void read_gravity(const Entry& root, const Scope& scope, Reservoir& reservoir);

}  // namespace anisotet
