#pragma once

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// Tries compound changes on the worst elements.
void polish_worst(Part& part);

}  // namespace anisotet::remeshing
