#pragma once

#include <vector>

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

struct MeasuredEdge {
  float length;
  Index a, b;  ///< The first is open.
};

/// Finds the edges at an open vertex. One look serves all operators: the splitting, collapsing and
/// shortening there stay pending just if an edge calls for them.
void survey_edges(Part& part, Index v, Part::Edges& found);

/// The edges that call for one of those three, at the vertices that have it pending. The worst
/// come first.
std::vector<MeasuredEdge> take_edges(Part& part, Pending work);

}  // namespace anisotet::remeshing
