#pragma once

#include "discrete/solve.hpp"

namespace anisotet {

/// A guaranteed lower limit on the exact solution's energy, for a problem that energy_bracket
/// takes. The solution and its energy only start and end the iteration.
double energy_from_below(const Mesh& mesh, const Problem& problem, const Solution& solution,
                         double energy, const Progress& progress);

}  // namespace anisotet
