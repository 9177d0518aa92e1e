#pragma once

#include "discrete/system.hpp"
#include "discrete/verdict.hpp"

namespace anisotet {

/// The bounds for a system with PointTerms. A level is a bound if the data lie on one side of it,
/// and the laws nowhere drive a constant u beyond it. So each is the nearest such level to the
/// system's data and to `earlier` bounds, which stay lost if they are.
ValueBounds lasting_bounds(const System& system, const ValueBounds* earlier);

}  // namespace anisotet
