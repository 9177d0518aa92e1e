#pragma once

#include <optional>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// A mesh with one copy of a vertex for each of its sides, on which whatever jumps there is a plain
/// array. The tetrahedra are those of the whole mesh, in the same order.
struct CutMesh {
  Mesh mesh;
  /// For each vertex, that of the whole mesh. Those keep their numbers, and the copies follow in
  /// the order of their originals.
  std::vector<Index> original;
};

/// Sides are parted by the triangles with these tags and, if asked, by the faces between regions.
/// The rim of a surface that ends in mid-volume has one side. Gives the points, tetrahedra and
/// regions alone, and nothing if no vertex is parted.
std::optional<CutMesh> cut_mesh(const Mesh& mesh, const std::vector<int>& parting_tags,
                                bool part_regions);

/// The same with no cut.
CutMesh uncut_mesh(const Mesh& mesh);

}  // namespace anisotet
