#pragma once

#include <vector>

#include "remesh/remesher.hpp"
#include "remesh/surface/geometry.hpp"

namespace anisotet::remeshing {

/// What the remesher knows of a mesh beyond its tetrahedra. A rank lists only its own cells.
struct Skeleton {
  std::vector<Cell<3>> triangles;  ///< Every surface face, labelled with its patch.
  std::vector<Cell<2>> segments;   ///< Every edge of a curve, labelled with it.
  std::vector<Kind> kinds;         ///< For each vertex.
};

/// All that the surfaces need to know of the tetrahedra, and only if they are curved.
struct Bulk {
  std::function<std::map<int, double>()> region_volumes;
  std::function<std::vector<double>()> vertex_volumes;
};

/// The tetrahedra that must stay as they are.
std::vector<bool> frozen_tets(const Mesh& mesh, const SurfaceOptions& options);

/// Finds the patches, curves and corners of a mesh. Each rank gets the geometry of all.
Skeleton find_skeleton(const Mesh& mesh, const std::vector<Tet>& neighbours,
                       const SurfaceOptions& options, Geometry& geometry);

}  // namespace anisotet::remeshing
