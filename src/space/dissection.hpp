#pragma once

#include <vector>

#include "space/space.hpp"

namespace anisotet {

/// Nested dissection of the tetrahedra. A node is eliminated once all that have it are in one part,
/// so each separator is a surface of few faces. It is far quicker to find than a dissection of the
/// matrix's own graph, and serves every order.
class Dissection {
 public:
  explicit Dissection(const Mesh& mesh);

  /// For each of so many nodes, a number by which they are to be eliminated. Those after the
  /// space's own come last.
  std::vector<Index> turns_of(const Mesh& mesh, const Space& space, std::size_t nodes) const;

 private:
  /// The parts are numbered after their own two halves, so that n tetrahedra take 2 n - 1 numbers.
  void dissect(const Rows& neighbours, const std::vector<Index>& tets, Index first);

  std::vector<Index> leaves_;   ///< The number of each tetrahedron.
  std::vector<Index> parents_;  ///< Of each part.
};

}  // namespace anisotet
