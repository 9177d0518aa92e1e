#pragma once

#include "casefile/scope.hpp"

namespace anisotet {

/// The [time] table and the initial values. Sets the scope's clock to the end.
Timeline read_timeline(const Entry& root, const Scope& scope);

std::size_t usual_most_elements(const Timeline& timeline);

/// Adds what follows from the schedules and from the case's expressions, once all are read.
void complete_timeline(const Entry& root, const Scope& scope, const Bounds3& box,
                       Timeline& timeline);

}  // namespace anisotet
