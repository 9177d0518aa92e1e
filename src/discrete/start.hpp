#pragma once

#include <span>
#include <vector>

#include "discrete/system.hpp"

namespace anisotet {

/// Coefficients to iterate from: the given ones, and elsewhere the guess, if it is not empty. A
/// part of the domain in which nothing flows gets its exact, constant value.
/// Throws InputError for a part with nothing to fix its level.
std::vector<double> starting_values(const System& system, std::span<const double> guess);

}  // namespace anisotet
