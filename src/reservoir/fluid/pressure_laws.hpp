#pragma once

#include "model/law.hpp"
#include "model/substitution.hpp"
#include "reservoir/description.hpp"

/// The laws of a reservoir's rock and fluid, in terms of its PseudoPressure.
namespace anisotet {

/// Chooses that, and brings the rest of a description into its terms: volumes become those of the
/// whole at the surface, storages take in the gas, and the wells' pressures become values of u.
void fill_with_fluid(Reservoir& reservoir);

Substitution variable_of(const Reservoir& reservoir);

/// What a unit of volume holds.
struct Pores {
  Coefficient<double> volume;
  Coefficient<double> storage;  ///< For a unit of pressure, at the reference.
};

/// Gives a law its storage, its mobility and any blocks.
void add_pressure_laws(const Reservoir& reservoir, const Pores& pores, const RockLaws& rock,
                       Law& law);

/// Its storage is a factor on that at the reference.
Law law_of_wellbore(const Reservoir& reservoir);

}  // namespace anisotet
