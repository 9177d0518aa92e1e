#pragma once

#include <array>
#include <span>

#include "core/vec3.hpp"

namespace anisotet {

/// A point that sees all the outward faces of a closed surface from inside, and about equally well,
/// if there is one. Otherwise one that comes close.
Vec3 star_centre(std::span<const std::array<Vec3, 3>> faces);

}  // namespace anisotet
