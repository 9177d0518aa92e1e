#pragma once

#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// The tetrahedra of a mesh, renumbered so that a vertex has one copy for each of its sides.
struct SplitVertices {
  std::vector<Tet> tets;
  /// For each new vertex, the old one. The old ones keep their numbers, and the copies follow in
  /// the order of their originals.
  std::vector<Index> original;
};

/// Sides are parted by the triangles with these tags and, if asked, by the faces between regions.
/// The rim of a surface that ends in mid-volume has one side. Empty if nothing is parted.
SplitVertices split_vertices(const Mesh& mesh, const std::vector<int>& parting_tags,
                             bool part_regions);

}  // namespace anisotet
