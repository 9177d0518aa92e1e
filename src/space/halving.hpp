#pragma once

#include "space/extremes.hpp"

namespace anisotet {

/// A limit below the least value of a polynomial. It halves the part of the simplex that has the
/// lowest coefficient, until a corner's value is as low.
Extreme least_by_halving(const Basis& basis, const LocalValues& coefficients,
                         const ExtremeSearch& search);

}  // namespace anisotet
