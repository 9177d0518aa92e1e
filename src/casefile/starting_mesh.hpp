#pragma once

#include "adapt/options.hpp"
#include "anisotet/io.hpp"
#include "casefile/document.hpp"
#include "casefile/scope.hpp"
#include "geometry/model_shape.hpp"

namespace anisotet {

struct StartingMesh {
  MeshFile file;
  ModelShape shape{};
  bool has_cad_names = false;  ///< Its groups are the names in a STEP file.
  bool is_image = false;
};

/// The mesh of a [mesh] table: a file, a structured box, or a caller's own. With the metric `none`,
/// an element count from an override chooses the box's cells, unless they are overridden too.
StartingMesh read_starting_mesh(const Document& document, const Scope& scope,
                                const AdaptOptions& adapt);

}  // namespace anisotet
