#pragma once

#include <span>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

struct Recovery {
  /// Curvature that errors of this size in the values, or rounding, could explain counts as none.
  double noise = 0;
  /// Bring back the singularities that the fit smooths away. That pays over several rounds; a
  /// single remeshing does better with the smoother metric.
  bool sharpen = false;
};

/// The Hessian at each vertex of a function given at the vertices, by a least-squares quadratic
/// over the nearest rings of neighbours. It is exact for a quadratic, also at the boundary; in a
/// layer one element thick, the curvature across is unknown, and taken as zero.
/// To keep the fit from crossing interfaces, pass the mesh of a SidedMesh.
std::vector<Sym3> recover_hessians(const Mesh& mesh, std::span<const double> u,
                                   Recovery recovery = {});

}  // namespace anisotet
