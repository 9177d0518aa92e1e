#pragma once

#include <variant>

#include "mesh/clean.hpp"
#include "mesh/spread/spread.hpp"

namespace anisotet {

struct CheckedSpreading {
  Spreading spreading;
  Cleaning cleaning;  ///< Its warnings and neighbours.
};

/// Spreads parts from outside, whose arrays are consistent, and orients them. Only a whole mesh can
/// be mended further, so for any other fault all ranks get its description.
std::variant<CheckedSpreading, std::string> spread_and_check(Team& team, LooseMesh loose);

}  // namespace anisotet
