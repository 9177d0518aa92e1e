#pragma once

#include <optional>

#include "casefile/entry.hpp"
#include "formula/parse.hpp"
#include "transient/timeline.hpp"

namespace anisotet {

/// The formula that an entry's text holds.
Formula read_formula(const Entry& entry, const NameLookup& lookup);

/// A formula as a function of the place, or as a constant if it has no variable. It reads t from
/// the clock. A value that is not finite is an error about `entry`, unless there is a fallback.
Coefficient<double> as_coefficient(Formula formula, const Entry& entry,
                                   std::optional<double> fallback = {}, const Clock& clock = {});

}  // namespace anisotet
