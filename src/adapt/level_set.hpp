#pragma once

#include <string>
#include <vector>

#include "anisotet/remesh.hpp"

namespace anisotet {

/// Cuts a clean mesh along the level set of the options, and numbers the sides and the surface
/// between them. The options then have all those numbers, and what they said of a region or surface
/// holds for its parts. Returns warnings.
std::vector<std::string> cut_at_level(Mesh& mesh, RemeshOptions& options);

}  // namespace anisotet
