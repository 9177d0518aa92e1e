#pragma once

#include "discrete/solve.hpp"
#include "discrete/surplus.hpp"

namespace anisotet {

/// The rates that the solved equations themselves give, so that they add up to the source.
Balance balance_of(const System& system, const FineValues& values, std::span<const double> surplus);

/// A well of fixed rate gives exactly that, times `factor`. What a loose solve leaves at it is part
/// of the residuals that cancel.
void give_wells_their_rates(const System& system, double factor, Balance& balance);

/// As Solution::well_values.
std::map<int, double> well_values_of(const System& system, std::span<const double> u);

}  // namespace anisotet
