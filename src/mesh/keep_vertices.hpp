#pragma once

#include "anisotet/mesh.hpp"

namespace anisotet {

/// Keeps only these vertices, in this order, with all that is given at them. Where `same_as` is not
/// empty, it names for each vertex the kept one that stands for it, or kNone.
void keep_vertices(Mesh& mesh, const std::vector<Index>& kept,
                   const std::vector<Index>& same_as = {});

/// Keeps only these tetrahedra, in ascending order, and what lies on them.
void keep_tets(Mesh& mesh, const std::vector<Index>& kept);

/// Returns the former positions of those that are left.
std::vector<Index> drop_unused_points(Mesh& mesh);

}  // namespace anisotet
