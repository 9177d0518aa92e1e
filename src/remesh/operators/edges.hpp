#pragma once

#include <vector>

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

struct MeasuredEdge {
  float length;
  Index a, b;  ///< The first is open.
};

/// The edges out of range at the vertices that have such work pending, the worst first.
std::vector<MeasuredEdge> take_long_edges(Part& part);
std::vector<MeasuredEdge> take_short_edges(Part& part);

}  // namespace anisotet::remeshing
