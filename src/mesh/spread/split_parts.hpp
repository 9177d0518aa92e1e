#pragma once

#include <span>

#include "mesh/split_edges.hpp"

namespace anisotet {

/// As split_edges(), for a mesh that is spread over ranks, and is then spread anew. Only the owner
/// of an edge decides on it, and the splits nearest to the middle come first. The `values` go with
/// the vertices, and are zero at the new ones.
void split_spread_edges(Mesh& mesh, std::span<const EdgeSplit> splits, std::vector<double>& values);

}  // namespace anisotet
