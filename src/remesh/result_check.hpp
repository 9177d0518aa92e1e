#pragma once

#include <string>

#include "remesh/surface/skeleton.hpp"

namespace anisotet::remeshing {

/// Throws an Error that puts the blame on the remesher.
[[noreturn]] void fail_check(const std::string& fault);

/// Throws Error unless every element has a positive volume in exact arithmetic, no two lie on one
/// side of a face, and the faces with one element are just those of the outer patches.
void require_sound_result(const Mesh& mesh, const Skeleton& skeleton, const Geometry& geometry);

}  // namespace anisotet::remeshing
