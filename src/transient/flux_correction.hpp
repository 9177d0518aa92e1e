#pragma once

#include "discrete/equations.hpp"
#include "discrete/system.hpp"
#include "discrete/verdict.hpp"

namespace anisotet {

/// Adds fluxes between neighbouring nodes until u is within the bounds in the whole of each
/// element. What a node lacks comes from the nearest ones that have it to spare, in proportion, so
/// the content stays what it was.
///
/// Where a whole connected part has too little or too much, that is made up if `may_draw`, and the
/// content that it took is returned. Otherwise the part is left outside.
double correct_fluxes(const System& system, const ControlVolumes& volumes,
                      const ValueBounds& bounds, bool may_draw, std::vector<double>& u);

}  // namespace anisotet
