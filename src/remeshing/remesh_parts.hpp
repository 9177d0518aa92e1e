#pragma once

#include "mesh/spread/spread.hpp"
#include "remeshing/remesh_request.hpp"

namespace anisotet {

struct RemeshedPart {
  std::vector<Global> numbers;  ///< Of the vertices.
  RemeshResult result;          ///< With the rank's own elements, and no ghosts.
};

/// Remeshes what a caller has divided among a team. Throws InputError for faulty parts.
RemeshedPart remesh_parts(Team& team, LooseMesh part, RemeshRequest request,
                          const RemeshOptions& options);

}  // namespace anisotet
