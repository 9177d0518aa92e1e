#pragma once

#include "formula/formula.hpp"

namespace anisotet {

/// The exact derivative. At a kink it is that of one side, and a jump adds nothing to it.
Formula derivative(const Formula& formula, Variable by);

/// What to look a constant's name up as, for derivatives by it. They are then those by
/// Variable::parameter, which is zero when the formula is evaluated.
Formula varied_constant(double value);

}  // namespace anisotet
