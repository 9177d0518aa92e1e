#pragma once

#include <string>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// What clean_mesh found and mended.
struct Cleaning {
  /// The old position of each vertex, or of one near it. Empty if none was dropped or added.
  std::vector<Index> kept_points;
  std::size_t given_points = 0, unused_points = 0, inverted_tets = 0, coincident_points = 0;
  std::vector<std::string> warnings;
  std::vector<Tet> neighbours;  ///< The tet_neighbours() of the clean mesh.
};

enum class Tangles { refuse, mend };

/// Turns arrays from outside into a mesh that the rest of the library can trust. Drops unused
/// vertices, orients the tetrahedra, gives zero for missing regions and tags, and merges
/// triangles and edges that are listed twice. Throws InputError, with the place, for wrong lengths
/// and indices, and for flat, repeated or overlapping tetrahedra that are not mended.
Cleaning clean_mesh(Mesh& mesh, Tangles tangles = Tangles::refuse);

// Some of its steps.

void fill_missing_tags(Mesh& mesh);
/// Returns how many it has turned. Throws InputError for a flat one.
std::size_t orient_tets(Mesh& mesh);
std::string inversion_warning(std::size_t inverted, std::size_t all);
void warn_of_splits(const Mesh& mesh, const std::vector<Triangle>& boundary, Cleaning& cleaning);

}  // namespace anisotet
