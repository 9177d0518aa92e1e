#pragma once

#include "discrete/solve.hpp"
#include "estimate/accuracy.hpp"

/// With no source, any continuous function with the given values has too much energy, and any flux
/// that is conserved gives too little (Prager and Synge, 1947). The mesh must be cut at its
/// barriers.
namespace anisotet {

/// On the integral of grad u . D grad u, with that of the fractures and barriers. The caller
/// vouches that each given value is linear on each triangle.
BracketOrReason energy_bracket(const Mesh& mesh, const Problem& problem, const Solution& solution,
                               const Progress& progress = {});

/// On the whole flow from the higher to the lower of two fixed values.
BracketOrReason flow_bracket(const Mesh& mesh, const Problem& problem, const Solution& solution,
                             const Progress& progress = {});

}  // namespace anisotet
