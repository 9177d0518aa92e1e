#pragma once

#include "discrete/defect_correction.hpp"
#include "discrete/verdict.hpp"

namespace anisotet {

/// Changes a plain solution that leaves the verdict's bounds into the one of least energy under
/// CoefficientLimits, and notes the constrained nodes and the mass defect there.
/// If it `may_stop_short`, it ends within the limits once the energy has nearly stopped falling.
/// Throws InputError if a value that a condition gives lies outside the bounds.
void enforce_bounds(Equations& equations, double tolerance, bool may_stop_short, FineValues& values,
                    Verdict& verdict);

}  // namespace anisotet
