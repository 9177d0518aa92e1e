#pragma once

#include "model/surface.hpp"

namespace anisotet {

/// Adds the law of Stefan and Boltzmann to a surface's source, in kelvin, watts and metres.
void add_radiation(const Coefficient<double>& emissivity, const Coefficient<double>& ambient,
                   Surface& surface);

}  // namespace anisotet
