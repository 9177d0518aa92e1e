#pragma once

#include "mesh/share.hpp"
#include "mesh/spread/shipment.hpp"

namespace anisotet {

/// One rank's part of a mesh, in any division. Each tetrahedron is on one rank. A listed triangle
/// or edge is on any that has its vertices. The names of the fields, and the groups, are those of
/// the first rank that has any.
struct LooseMesh {
  Mesh mesh;
  std::vector<Global> numbers;  ///< Of the vertices.
};

struct Spreading {
  Mesh mesh;  ///< With its Share.
  Delivery delivery;
  /// Whether a triangle or an edge was left out, since no tetrahedron has it or another tag.
  bool has_strays = false;
};

/// Gives each rank an even share, or all to the first `ranks`. See Bisection for `earlier`.
Spreading spread(Team& team, LooseMesh loose, const Bisection* earlier = nullptr,
                 std::optional<int> ranks = {});

/// The same for a mesh that the leader has whole. That of the other ranks does not count.
Spreading spread_from_leader(Team& team, Mesh whole);

/// A rank's own tetrahedra, and what is listed on them, each on one rank. `kept_points`
/// receives the former positions of its vertices.
LooseMesh own_part(const Mesh& mesh, std::vector<Index>* kept_points = nullptr);

/// The whole mesh on the leader, with its vertices in the order of Halo::numbers, and an empty one
/// on the others.
Mesh gather(const Mesh& mesh);

}  // namespace anisotet
