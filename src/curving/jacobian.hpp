#pragma once

#include <array>
#include <span>

#include "core/vec3.hpp"

namespace anisotet {

/// The least of the Bernstein coefficients of a curved tetrahedron's Jacobian determinant, over the
/// largest. Above zero, it proves the element valid (Johnen, Remacle and Geuzaine, 2013).
/// `offsets` are as in a Curving.
double least_jacobian_share(const std::array<Vec3, 4>& corners, std::span<const Vec3> offsets,
                            int order);

}  // namespace anisotet
