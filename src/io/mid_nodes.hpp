#pragma once

#include "mesh/elements.hpp"

namespace anisotet {

/// The node on each edge of a mesh that is written at order 2.
class MidNodes {
 public:
  /// Adds them to the mesh's points, where its curved edges have them or else midway, and to its
  /// point fields. Its elements stay as they are.
  explicit MidNodes(Mesh& mesh);

  /// The node k of an element that has N corners, in the order of VTK.
  template <std::size_t N>
  Index node(const std::array<Index, N>& element, std::size_t k) const {
    return k < N ? element[k] : between(element[kEnds[k - N][0]], element[kEnds[k - N][1]]);
  }

 private:
  static constexpr std::array<std::array<int, 2>, 6> kEnds{
      {{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}}};

  Index between(Index a, Index b) const;

  Index first_;
  std::vector<Edge> edges_;  ///< Sorted.
};

/// Of an element with this many corners.
constexpr std::size_t node_count(std::size_t corners, const MidNodes* mid_nodes) {
  return mid_nodes ? corners * (corners + 1) / 2 : corners;
}

}  // namespace anisotet
