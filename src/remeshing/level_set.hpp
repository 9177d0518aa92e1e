#pragma once

#include <optional>
#include <string>
#include <vector>

#include "anisotet/remesh.hpp"
#include "remeshing/side_volumes.hpp"

namespace anisotet {

struct LevelCut {
  std::vector<std::string> warnings;
  std::optional<SideVolumes> sides;  ///< None if only the surfaces are cut.
};

/// Cuts a clean mesh along the level set of the options, and numbers the sides and the surface
/// between them. The options then have all those numbers, and what they said of a region or surface
/// holds for its parts.
LevelCut cut_at_level(Mesh& mesh, RemeshOptions& options);

}  // namespace anisotet
