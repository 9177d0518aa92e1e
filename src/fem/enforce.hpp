#pragma once

#include "fem/refinement.hpp"
#include "fem/verdict.hpp"

namespace anisotet {

/// Changes the plain solution into the one of least energy within the verdict's bounds, and notes
/// the constrained vertices and the mass defect there.
/// Throws InputError if a value that a condition gives lies outside the bounds.
void enforce_bounds(const Mesh& mesh, const System& system, double tolerance, FineValues& values,
                    Verdict& verdict, SolverContext& context);

}  // namespace anisotet
