#pragma once

#include "adapt/adapted.hpp"

namespace anisotet {

/// Solves a steady problem on a mesh that is adapted to it. With the metric `none` it solves on the
/// mesh as it is. Move the mesh in, and call it inside with_threads.
Adapted adapt_and_solve(Mesh mesh, const Problem& problem, const AdaptOptions& options);

}  // namespace anisotet
