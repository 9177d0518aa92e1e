#pragma once

#include <optional>

#include "formula/formula.hpp"

namespace anisotet {

/// The first time of each new value of a formula of t that is constant but for jumps, from zero to
/// the end. They are found from its ranges, so no window is too brief. Nothing if there are more
/// than `most`.
std::optional<std::vector<double>> jump_times(const Formula& steps, double end, std::size_t most);

}  // namespace anisotet
