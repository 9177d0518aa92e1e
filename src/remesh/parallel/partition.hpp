#pragma once

#include <span>

#include "core/rows.hpp"
#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// The given vertices by parts, near ones together. The parts depend on these and on `pass`
/// alone, and their cuts avoid the vertices that the last pass marked as shared.
/// `growth` is how many times larger the pass may make the mesh.
Rows partition_vertices(const Nodes& nodes, std::span<const Index> vertices, int pass,
                        double growth);

}  // namespace anisotet::remeshing
