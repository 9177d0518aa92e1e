#pragma once

#include "remesh/surface/skeleton.hpp"
#include "remesh/surface/surface_graph.hpp"

namespace anisotet::remeshing {

/// The surfaces and edges of a spread mesh, whole and the same on every rank.
class WholeSurface {
 public:
  /// From the rank's own faces. The mesh must outlive it.
  WholeSurface(const Mesh& spread, std::vector<SurfaceFace> own_faces);

  /// Values at the spread mesh's vertices, at those of the surface.
  template <class T>
  std::vector<T> gathered(const std::vector<T>& values) const {
    std::vector<T> own;
    own.reserve(own_.size());
    for (const Index v : own_) own.push_back(values[v]);
    return team_of(spread_).joined(std::move(own));
  }

  /// Takes what was found on the surface to the rank's vertices. Off it, they keep their `kinds`.
  Skeleton own_skeleton(const Skeleton& whole, std::vector<Kind> kinds, Geometry& geometry) const;

  Mesh mesh;  ///< Only its points and edges.
  std::vector<SurfaceFace> faces;

 private:
  const Mesh& spread_;
  std::vector<Index> own_;     ///< The own vertices that lie on it.
  std::vector<Index> places_;  ///< For each vertex, that of the surface or kNone.
};

}  // namespace anisotet::remeshing
