#pragma once

#include <optional>
#include <vector>

#include "mesh/adjacency.hpp"
#include "remesh/remesher.hpp"

namespace anisotet::remeshing {

/// What the input says of a face or an edge. Neighbours that differ in it are never merged.
struct Marks {
  std::optional<int> tag;
  bool required = false, frozen = false;
  friend bool operator==(const Marks&, const Marks&) = default;
};

struct SurfaceFace {
  Triangle v;
  Marks marks;
  std::array<int, 2> regions;  ///< Ascending; the same twice on the boundary.
  bool on_boundary;
};

struct SurfaceEdge {
  Edge v;  ///< Ascending.
  Marks marks;
  Index first_face = 0, face_count = 0;  ///< A range of SurfaceGraph::edge_faces.
};

/// The faces on the boundary, between regions, around frozen elements or tagged; their edges, and
/// the edges that the input lists.
struct SurfaceGraph {
  std::vector<SurfaceFace> faces;
  std::vector<SurfaceEdge> edges;
  std::vector<Index> edge_faces;

  /// For one that it has, with ascending ends.
  const SurfaceEdge& edge_between(const Edge& ends) const {
    return *std::ranges::lower_bound(edges, ends, {}, &SurfaceEdge::v);
  }

  std::span<const Index> faces_at(const SurfaceEdge& edge) const {
    return {edge_faces.data() + edge.first_face, static_cast<std::size_t>(edge.face_count)};
  }
};

/// Of a spread mesh, the rank's own.
std::vector<SurfaceFace> surface_faces(const Mesh& mesh, const std::vector<Tet>& across,
                                       const std::vector<bool>& frozen_tets,
                                       const std::vector<int>& frozen_surfaces);

/// Of the mesh it needs only the points and the edges.
SurfaceGraph surface_graph(const Mesh& mesh, std::vector<SurfaceFace> faces);

}  // namespace anisotet::remeshing
