#pragma once

#include "io/gmsh/model.hpp"
#include "remeshing/remesh_request.hpp"

namespace anisotet {

/// Remeshes onto the true surface that a file's curved edges show, or else onto the smooth fit that
/// the options ask for. Each rank gives the whole mesh, and gets its part. At order 2 the result
/// has curved edges, with which every element is proved valid.
RemeshResult remesh_on_shape(ShapedFile shaped, RemeshRequest request, RemeshOptions options,
                             int order);

}  // namespace anisotet
