#pragma once

#include "anisotet/mesh.hpp"
#include "model/problem.hpp"

namespace anisotet {

/// Sets Problem::level to the middle of the given and the initial values, or to the nearest u to it
/// at which the laws hold, and neither D nor the storage vanishes. It sets `has_front` too.
void choose_level(const Mesh& mesh, const Coefficient<double>* initial, Problem& problem);

}  // namespace anisotet
