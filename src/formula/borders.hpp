#pragma once

#include "formula/formula.hpp"

/// Where a formula jumps or bends.
namespace anisotet {

/// Whether it can jump from one place to the next.
bool may_jump_in_space(const Formula& formula);

/// All that decide at which u it jumps. None if it does not.
Variables variables_of_jumps_in_u(const Formula& formula);

/// The largest ones.
std::vector<Formula> parts_without_u(const Formula& formula);
/// Whether it has no jumps and no kinks.
bool is_smooth_in_space(const Formula& formula);

/// Whether it can change with t between its jumps.
bool drifts_in_time(const Formula& formula);

/// Formulas whose zeros hold the border of where this one is true: the differences that it
/// compares, and those at which abs, min and max have a kink. Inner ones come first.
std::vector<Formula> border_formulas(const Formula& formula);

/// Formulas without kinks whose zeros together hold that border. Some may be no part of it.
std::vector<Formula> smooth_borders(const Formula& formula);

/// The parts that may rise or fall within a far smaller place than the others change in.
std::vector<Formula> sharp_parts(const Formula& formula);

/// Formulas of t, and perhaps of the place, that are constant but for jumps. One of them jumps
/// whenever a comparison, abs, min, max, sign, floor, ceil or mod with t switches.
std::vector<Formula> switches_in_time(const Formula& formula);

}  // namespace anisotet
