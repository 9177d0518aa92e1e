#pragma once

#include <map>
#include <set>
#include <vector>

#include "mesh/adjacency.hpp"

namespace anisotet {

/// A mesh opened for a few local changes. Unlike the remesher's, it may hold inverted elements.
class Surgery {
 public:
  explicit Surgery(Mesh& mesh);
  /// Drops what has been removed, and renumbers the rest.
  void close();

  const Mesh& mesh() const { return mesh_; }
  bool is_live(Index tet) const { return mesh_.tets[tet][0] != kNone; }
  std::vector<Index> ball(Index v) const;
  /// The other tetrahedron with this face, or kNone.
  Index across(Index tet, const Triangle& face) const;

  /// On the boundary, between regions, or tagged.
  bool is_surface(Index tet, const Triangle& face) const;
  bool is_required(Index v) const { return required_points_.contains(v); }
  /// The other ends of the listed edges at a vertex.
  std::vector<Index> listed_edges_at(Index v) const;
  /// The tags of the listed triangles at a vertex.
  std::set<int> tags_at(Index v) const;

  /// With its fields' values from those at the corners of a tetrahedron, by these weights.
  Index add_vertex(const Vec3& point, const Tet& around, const std::array<double, 4>& weights);
  /// With the region and the fields' values of another.
  void add_tet(const Tet& tet, Index like);
  void remove_tet(Index tet) { mesh_.tets[tet][0] = kNone; }
  /// Puts w in v's place everywhere. What had both is removed.
  void merge(Index v, Index w);

  std::vector<Index> sources;  ///< The nearest older vertex of each added one.

 private:
  Mesh& mesh_;
  Rows first_balls_;
  std::multimap<Index, Index> later_balls_, triangles_at_, edges_at_;
  std::set<Index> required_points_;
};

}  // namespace anisotet
