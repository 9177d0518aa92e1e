#pragma once

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// See Remesher::repair. The part is the whole mesh; `values` gains those of new vertices.
std::size_t repair_means(Part& part, std::vector<double>& values, const MeanBounds& bounds,
                         RepairEffort effort);

}  // namespace anisotet::remeshing
