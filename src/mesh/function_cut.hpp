#pragma once

#include <functional>
#include <set>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// Cuts these regions, or all if there are none, along the zeros of a function, which many threads
/// call. The mesh is first refined where they curve, and where they lie between its vertices.
void cut_along_function(Mesh& mesh, const std::function<double(const Vec3&)>& function,
                        const std::set<int>& regions);

}  // namespace anisotet
