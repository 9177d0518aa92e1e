#pragma once

#include <string>
#include <vector>

namespace anisotet {

/// Formulas whose zeros hold the border of where a translated formula is true: the differences that
/// it compares, and those at which abs, min and max have a kink. Inner ones come first.
std::vector<std::string> border_formulas(const std::string& formula);

/// Those whose zeros hold the places where it jumps or bends.
std::vector<std::string> break_formulas(const std::string& formula);

}  // namespace anisotet
