#pragma once

#include <span>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// The Hessian at each vertex of a function given at the vertices, by a least-squares quadratic
/// over the nearest rings of neighbours. It is exact for a quadratic, also at the boundary; in a
/// layer one element thick, the curvature across is unknown, and taken as zero.
///
/// Curvature that errors of the size `noise` or rounding could explain counts as none.
/// To keep the fit from crossing interfaces, pass the mesh of a SidedMesh.
std::vector<Sym3> recover_hessians(const Mesh& mesh, std::span<const double> u, double noise = 0);

}  // namespace anisotet
