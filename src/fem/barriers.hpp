#pragma once

#include <optional>
#include <vector>

#include "fem/problem.hpp"

namespace anisotet {

/// A mesh with one copy of a vertex for each side of the barriers that pass through it, so that
/// values at the vertices can jump there. A barrier's rim inside the domain stays single.
struct CutMesh {
  /// The same tetrahedra in the same order. The first points are those of the whole mesh, and
  /// the copies follow. Each triangle of a barrier is listed twice in a row, once for each side.
  Mesh mesh;
  std::vector<Index> original;  ///< For each of its vertices, that of the whole mesh.
};

/// Nothing if the problem has no barrier. Otherwise solve on the cut mesh, and use it wherever
/// u goes with a mesh; only the remesher needs the whole one.
std::optional<CutMesh> cut_at_barriers(const Mesh& mesh, const Problem& problem);

/// The tags of the barriers that block nothing on a cut mesh, because it is so coarse that all
/// their vertices lie on their rims.
std::vector<int> leaking_barriers(const Mesh& cut, const Problem& problem);

}  // namespace anisotet
