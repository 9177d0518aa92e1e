#pragma once

#include "casefile/scope.hpp"

namespace anisotet {

/// The [time] table and the initial values. Tells the scope of the end.
Timeline read_timeline(const Entry& root, const Scope& scope);

/// Nothing for the steady state.
std::optional<Coefficient<double>> read_initial(const Entry& root, const Scope& scope);

std::size_t usual_most_elements(const Timeline& timeline);

/// Adds what follows from the schedules and from the case's expressions, once all are read.
/// False if it has warned of a formula that no steps can follow.
bool complete_timeline(const Entry& root, const Scope& scope, const Bounds3& box, double tolerance,
                       Timeline& timeline, std::vector<std::string>& warnings);

}  // namespace anisotet
