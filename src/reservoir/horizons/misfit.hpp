#pragma once

#include "reservoir/horizons/strata.hpp"

namespace anisotet {

/// How a mesh departs from the horizons.
struct Misfit {
  double effect = 0;  ///< An estimate of the share by which that changes a rate.
  double largest_gap = 0;
  Vec3 place;  ///< Of that gap, in the reservoir's own axes.
};

/// The other half of the tolerance is left to the solution.
inline double allowed_misfit(const Reservoir& reservoir) { return reservoir.tolerance / 2; }

/// Compares the top and the base of each stratum in a mesh with the true ones, at many places and
/// along the wells. The worst stratum counts.
Misfit measure_misfit(const Strata& strata, const HorizonSides& sides, const Mesh& mesh);

std::string misfit_warning(const Reservoir& reservoir, const Misfit& misfit);

}  // namespace anisotet
