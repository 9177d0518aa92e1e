#pragma once

#include <span>

#include "reservoir/description.hpp"

namespace anisotet {

/// Makes a borehole of each line well that is too short for a line, where nothing stands in the
/// way.
void choose_boreholes(double tolerance, Reservoir& reservoir);

/// Where an octagon would err too much, a short hole is made round. A long one would then take many
/// times the elements, so it gets more sides. Returns the relative error that flat sides leave, at
/// the output times if there are any.
double choose_hole_shapes(std::span<const double> outputs, Reservoir& reservoir);

}  // namespace anisotet
