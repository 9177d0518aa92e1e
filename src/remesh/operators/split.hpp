#pragma once

#include "remesh/operators/limits.hpp"
#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// Cuts an edge, whose end a is open, at a share of its length. Returns the new vertex, or kNone.
Index split_edge(Part& part, Index a, Index b, const Limits& limits, double share = 0.5);

/// Sweeps over the vertices that have this work pending, and returns how many it has added.
std::size_t split_long_edges(Part& part);
/// The same, but it spares slightly long edges among small elements: reconnecting cures most of
/// those, and splitting them would overshoot the count.
std::size_t refine_edges(Part& part);

/// Only those that no mesh may keep.
std::size_t split_overlong_edges(Part& part);

}  // namespace anisotet::remeshing
