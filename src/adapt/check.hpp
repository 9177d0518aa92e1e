#pragma once

#include <map>

#include "adapt/figures.hpp"

namespace anisotet {

/// What a mesh covers.
struct Extent {
  std::size_t elements = 0, vertices = 0;
  std::map<int, double> region_volume, tag_area;
  double volume = 0, boundary_area = 0;
};
Extent measure_extent(const Mesh& mesh);

/// A problem solved on a mesh as it is.
struct CheckedMesh {
  Mesh mesh;          ///< Cut at the problem's barriers, if it has any.
  Solution solution;  ///< With its positive edges, for offending_elements.
  Figures figures;
};

/// The plain Galerkin solution, whatever `options.enforce` says.
CheckedMesh check_bounds(Mesh mesh, const Problem& problem, SolverOptions options = {});

}  // namespace anisotet
