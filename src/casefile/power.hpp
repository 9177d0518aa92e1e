#pragma once

#include "casefile/scope.hpp"
#include "model/surface.hpp"

namespace anisotet {

/// Gives a law a total, on top of any source that it has. The caller gives that its group.
void read_power(const Entry& entry, const Scope& scope, Law& law);

/// Adds a `radiation` to a surface's source.
void read_radiation(const Entry& entry, const Scope& scope, Surface& surface);

}  // namespace anisotet
