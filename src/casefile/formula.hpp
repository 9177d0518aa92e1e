#pragma once

#include <optional>

#include "casefile/entry.hpp"
#include "formula/parse.hpp"
#include "model/coefficient.hpp"

namespace anisotet {

/// The formula that an entry's text holds.
Formula read_formula(const Entry& entry, const NameLookup& lookup, const Lookups& tables = {});

/// The least and the most that it may be in a box.
std::array<double, 2> range_in(const Formula& formula, const Bounds3& box, double time = 0);

/// For a message: as much of a place and a time as a coefficient depends on.
std::string describe_point(const Variation& varies, const Vec3& p, double time);

/// A formula as a coefficient, which is evaluated at `time` until it is posed at another. A value
/// that is not finite is an error about `entry`, unless there is a fallback.
Coefficient<double> as_coefficient(Formula formula, const Entry& entry,
                                   std::optional<double> fallback = {}, double time = 0);

}  // namespace anisotet
