#pragma once

#include "model/law.hpp"
#include "model/value_range.hpp"

namespace anisotet {

/// A law that jumps in u, or that changes within far less than an element spans, has discrete
/// equations with no solution that can be found. This gives it a width in u, within a range.
///
/// D is averaged over twice that width, which keeps its integral and so the flow. It is scaled as
/// its trace at one place is. An exchange, a contact and a source that jumps become linear between
/// levels that are the width apart.
void smooth_in_u(const ValueRange& range, double width, const Vec3& place, Law& law);

}  // namespace anisotet
