#pragma once

#include <array>

#include "core/vec3.hpp"

namespace anisotet {

/// The sign of a tetrahedron's volume; zero where rounding leaves it in doubt. Such an element is
/// of no use, since its computed volume may have either sign.
int orientation(const std::array<Vec3, 4>& p);

/// Whether the volume stays positive if each coordinate moves by some dozens of its last digit.
/// Four points of one tilted plane are never firm, though rounding gives them a volume.
bool is_firm(const std::array<Vec3, 4>& p);

/// The sign in exact arithmetic.
int exact_orientation(const std::array<Vec3, 4>& p);

}  // namespace anisotet
