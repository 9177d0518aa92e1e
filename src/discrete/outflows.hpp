#pragma once

#include "discrete/solve.hpp"
#include "discrete/surplus.hpp"

namespace anisotet {

/// The rates that the solved equations themselves give, so that they add up to the source.
Balance balance_of(const System& system, const FineValues& values, std::span<const double> surplus);

/// As Solution::well_values.
std::map<int, double> well_values_of(const System& system, std::span<const double> u);

}  // namespace anisotet
