#pragma once

#include <string>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// What clean_mesh found and mended.
struct Cleaning {
  /// The old position of each vertex. Empty if none was dropped.
  std::vector<Index> kept_points;
  std::size_t unused_points = 0, inverted_tets = 0, coincident_points = 0;
  std::size_t parts = 1;  ///< Pieces that share no vertex.
  std::vector<std::string> warnings;
};

/// Turns arrays from outside into a mesh that the rest of the library can trust. Drops unused
/// vertices, orients the tetrahedra, fills in missing regions and tags, and merges triangles and
/// edges that are listed twice. Throws InputError, with the place, for wrong lengths and indices,
/// and for flat, repeated, overlapping or non-manifold tetrahedra.
Cleaning clean_mesh(Mesh& mesh);

}  // namespace anisotet
