#pragma once

#include <optional>

#include "core/vec3.hpp"
#include "formula/formula.hpp"

namespace anisotet {

/// Holds all its values in a box during some times.
Interval range_over(const Formula& formula, const Bounds3& box, const Interval& times);

/// The first time of each new value of a formula of t that is constant but for jumps, from zero to
/// the end. They are found from its ranges, so no window is too brief. Nothing if there are more
/// than `most`. If it varies in the box, they are the times at which a jump begins and ends to
/// cross that. A jump that takes longer than `longest` to cross is left out, since it makes nothing
/// sudden.
std::optional<std::vector<double>> jump_times(const Formula& steps, const Bounds3& box,
                                              double longest, double end, std::size_t most);

}  // namespace anisotet
