#pragma once

#include "mesh/curved_edges.hpp"

namespace anisotet {

/// Multiplies all lengths of a whole mesh, and keeps what is known of its edges.
void scale_mesh(double factor, Mesh& mesh, std::vector<EdgeOnCurve>& curves);

}  // namespace anisotet
