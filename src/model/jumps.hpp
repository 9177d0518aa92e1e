#pragma once

#include <optional>

#include "model/terms.hpp"

namespace anisotet {

using Chord = std::array<Vec3, 2>;

/// For each chord, a place on it where a value jumps by more than `least`, if bisection finds one.
std::vector<std::optional<Vec3>> jumps_along(const Coefficient<double>& value,
                                             std::span<const Chord> chords, double least);

/// Enough to see whether a caller's function jumps, beside one sample in each element.
inline constexpr double kSamplesOfFunctions = 2e4;

/// The share of the volume (N is 4) or the tagged area (3) that lies across a jump from the centre
/// of its element, from about so many random points. `coefficient_of` takes an element.
template <std::size_t N, class T>
double share_across_jumps(const Mesh& mesh,
                          const std::function<const Coefficient<T>*(std::size_t)>& coefficient_of,
                          double samples);

}  // namespace anisotet
