#pragma once

#include <string>
#include <vector>

#include "adapt/options.hpp"

namespace anisotet {

/// Wall-clock time by phase, over all rounds. `repair` holds the solves that it needs.
struct PhaseSeconds {
  double solve = 0, metric = 0, remesh = 0, repair = 0, measure = 0;
};

struct Adapted {
  Mesh mesh;  ///< Cut at the problem's barriers, if it has any. It carries no fields.
  std::vector<Index> original;  ///< CutMesh::original; empty without barriers.
  Solution solution;
  ElementQuality quality;
  std::vector<Figures> rounds;             ///< The last describes `mesh` and `solution`.
  BoundsMode bounds = BoundsMode::report;  ///< The mode that was used.
  std::vector<std::string> warnings;
  PhaseSeconds seconds;
};

/// Li and Huang's loop: solve, make a metric, remesh, and solve again. With the metric `none` it
/// solves on the mesh as it is. Move the mesh in, and call it inside with_threads.
Adapted adapt_and_solve(Mesh mesh, const Problem& problem, const AdaptOptions& options);

}  // namespace anisotet
