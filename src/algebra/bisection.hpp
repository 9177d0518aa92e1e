#pragma once

#include <cstdint>
#include <vector>

#include "anisotet/mesh.hpp"
#include "core/rows.hpp"

namespace anisotet {

/// Parts a graph into two sides of about equal size, with few edges between them: on ever coarser
/// graphs (Karypis and Kumar, 1998), with the moves of Fiduccia and Mattheyses (1982) on each.
/// Neither side is empty if there are two vertices. METIS would do the same, but it takes over the
/// process's SIGTERM while it runs.
std::vector<std::uint8_t> bisect_graph(const Rows& neighbours);

}  // namespace anisotet
