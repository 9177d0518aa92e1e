#pragma once

#include "remesh/operators/limits.hpp"
#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// Joins the ends of an edge, of which a is open, at one of them or halfway, whichever gives the
/// best elements. Returns the vertex that is left, or kNone.
Index collapse_edge(Part& part, Index a, Index b, const Limits& limits);
/// Removes v by drawing it to its neighbour.
bool collapse_onto(Part& part, Index v, Index neighbour, const Limits& limits);

/// Sweeps over the vertices that have this work pending, and returns how many it has removed.
std::size_t collapse_short_edges(Part& part);

}  // namespace anisotet::remeshing
