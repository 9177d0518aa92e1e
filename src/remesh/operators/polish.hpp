#pragma once

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// Tries compound changes on the worst elements, down to the distortion `least`. Returns how many
/// of the direst it has bettered. Once the vertices have grown by the given share, only the very
/// worst elements get new ones.
std::size_t polish_worst(Part& part, double least, double most_growth);

}  // namespace anisotet::remeshing
