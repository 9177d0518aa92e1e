#pragma once

#include "casefile/scope.hpp"
#include "reservoir/fluid/pressure_laws.hpp"

namespace anisotet {

/// From the porosity and the compressibility in the first of these tables that has each. The last
/// is the [reservoir]. They are zero in a steady case without those keys.
Pores read_pores(const std::vector<const Entry*>& tables, const Reservoir& reservoir,
                 const Scope& scope);

/// Of a rock or a fracture. Zero without the key.
double read_modulus(const Entry& table, const Reservoir& reservoir, const Scope& scope);

/// Of a rock, which has those of the [reservoir] unless it gives its own, or false.
RockLaws read_rock_laws(const Entry& rock, const Entry& defaults, const Reservoir& reservoir,
                        const Scope& scope);

}  // namespace anisotet
