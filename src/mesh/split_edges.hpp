#pragma once

#include <span>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

struct EdgeSplit {
  Edge edge;
  double share = 0.5;  ///< Of the way from its first end.
};

/// Splits different edges of a mesh, as if one after the other. The new vertices follow the old in
/// that order. Pieces keep the tags, fields and required marks of what they were part of.
void split_edges(Mesh& mesh, std::span<const EdgeSplit> splits);

/// The edges of these elements, each once, with ascending ends.
template <std::size_t N>
std::vector<Edge> edges_of(const std::vector<std::array<Index, N>>& elements,
                           std::span<const Index> chosen);

}  // namespace anisotet
