#pragma once

#include <span>

#include "core/rows.hpp"

namespace anisotet {

/// The vertices of a mesh with their values and their neighbours. On a spread mesh it reaches one
/// edge beyond the ghosts, so that each own vertex has two whole rings.
struct VertexGraph {
  VertexGraph(const Mesh& mesh, std::span<const double> u);

  std::vector<Vec3> points;
  std::vector<double> values;
  Rows neighbours;
};

}  // namespace anisotet
