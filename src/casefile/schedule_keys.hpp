#pragma once

#include "casefile/document.hpp"
#include "casefile/scope.hpp"
#include "reservoir/description.hpp"

namespace anisotet {

/// Gives the scope of a case in time the date of t = 0, if the case has any date.
void find_calendar(const Document& document, const Scope& scope);

/// A time, or a date by that calendar.
double read_time(const Entry& entry, const Scope& scope);

/// What drives a [[well]] of this name: its role, its start, its controls and their limits.
Schedule read_schedule(const Entry& well, const std::string& name, const Document& document,
                       const Scope& scope, Reservoir& reservoir);

}  // namespace anisotet
