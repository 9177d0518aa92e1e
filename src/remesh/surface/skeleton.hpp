#pragma once

#include <vector>

#include "remesh/remesher.hpp"
#include "remesh/surface/geometry.hpp"

namespace anisotet::remeshing {

/// What the remesher knows of a mesh beyond its tetrahedra.
struct Skeleton {
  std::vector<Cell<3>> triangles;  ///< Every surface face, labelled with its patch.
  std::vector<Cell<2>> segments;   ///< Every edge of a curve, labelled with it.
  std::vector<Kind> kinds;         ///< For each vertex.
};

/// The tetrahedra that must stay as they are.
std::vector<bool> frozen_tets(const Mesh& mesh, const SurfaceOptions& options);

/// Finds the patches, curves and corners of a mesh.
Skeleton find_skeleton(const Mesh& mesh, const std::vector<Tet>& neighbours,
                       const SurfaceOptions& options, Geometry& geometry);

}  // namespace anisotet::remeshing
