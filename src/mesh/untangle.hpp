#pragma once

#include <optional>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

struct Untangling {
  std::size_t faulty_tets = 0;
  Vec3 first_place;
  /// For each vertex that was added at the end, an earlier one near it.
  std::vector<Index> sources;
};

/// Replaces the few flat tetrahedra of a mesh, and those that are folded over their neighbours,
/// whichever way they are listed. Regions, tags and fields follow. Vertices that it removes stay
/// in the list, unused. Nothing if the mesh is beyond repair; it is then left in any state.
std::optional<Untangling> untangle(Mesh& mesh);

}  // namespace anisotet
