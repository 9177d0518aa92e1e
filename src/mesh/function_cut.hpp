#pragma once

#include <functional>
#include <set>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// Cuts these regions, or all if there are none, along the zeros of a function, which many threads
/// call. The mesh is first refined where they curve, and where they lie between its vertices.
/// Returns the side of each new element: -1 or 1, or 0 where all its vertices are zeros.
std::vector<double> cut_along_function(Mesh& mesh,
                                       const std::function<double(const Vec3&)>& function,
                                       const std::set<int>& regions);

}  // namespace anisotet
