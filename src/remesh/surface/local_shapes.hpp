#pragma once

#include <vector>

#include "remesh/surface/quadric.hpp"
#include "remesh/surface/skeleton.hpp"
#include "remesh/surface/surface_graph.hpp"

namespace anisotet::remeshing {

/// The shapes of the smooth patches at their vertices. Each side of a curve has its own.
class PatchShapes {
 public:
  /// `curve_of` has the curve of each edge of the graph, or kNone.
  PatchShapes(const Mesh& mesh, const SurfaceGraph& graph, const Skeleton& skeleton,
              const Geometry& geometry, const std::vector<Index>& curve_of);

  const LocalShape& at(Index face, Index vertex) const {
    return shapes_[fan_of_[corner(face, vertex)]];
  }

 private:
  Index corner(Index face, Index vertex) const;
  LocalShape fit_at(const Mesh& mesh, Index fan) const;

  const SurfaceGraph& graph_;
  /// A fan is the corners of faces, 3 f + k, that meet at a vertex with no curve between them.
  std::vector<Index> fan_of_;
  std::vector<std::vector<Index>> fans_;
  std::vector<LocalShape> shapes_;
};

/// The shape of a curve at a vertex.
struct LineShape {
  Vec3 tangent;  ///< Of unit length, either way; zero at a corner.
  double curvature = 0;
};

/// For each vertex, from the circle through it and a point of the curve on each side.
std::vector<LineShape> line_shapes(const Mesh& mesh, const Skeleton& skeleton);

}  // namespace anisotet::remeshing
