#pragma once

#include "discrete/equations.hpp"
#include "discrete/solve.hpp"
#include "discrete/system.hpp"

namespace anisotet {

/// The bounds that the maximum principle gives for these data, without a tolerance. A well of
/// fixed rate counts with its computed value on the side to which it drives the solution.
ValueBounds principle_bounds(const System& system, std::span<const double> u);

/// Counts the positive couplings into the verdict, and lists them if there is a list.
void count_positive_couplings(const Equations& equations, Verdict& verdict,
                              std::vector<PositiveEdge>* list);

}  // namespace anisotet
