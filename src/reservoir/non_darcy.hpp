#pragma once

#include "reservoir/model.hpp"

namespace anisotet {

/// Turns each well's skin for a unit of rate into Schedule::non_darcy. A skin S takes a drop of
/// S q / (2 pi D h), with D h summed along the open hole.
void add_non_darcy_drops(const Reservoir& reservoir, ReservoirModel& model);

}  // namespace anisotet
