#pragma once

#include <string>
#include <vector>

#include "adapt/options.hpp"

namespace anisotet {

/// Wall-clock time by phase, over all rounds. `repair` holds the solves that it needs.
struct PhaseSeconds {
  double solve = 0, metric = 0, remesh = 0, repair = 0, estimate = 0, measure = 0;
  double transfer = 0;  ///< Only in time.
};

/// What ended the rounds.
enum class Ending {
  count,  ///< The mesh or its count was given.
  tolerance,
  most_elements,
  memory,
  rounds,
  stagnation,  ///< Finer meshes were no more accurate.
  too_early,   ///< An output follows a change sooner than a line well can.
  storage,     ///< The meshes do not agree on the storage.
};

struct Adapted {
  Mesh mesh;  ///< Cut at the problem's barriers, if it has any. It carries no fields.
  std::vector<Index> original;  ///< CutMesh::original; empty without barriers.
  std::optional<Mesh> whole;    ///< Before the cut, if it is spread.
  Solution solution;
  ElementQuality quality;
  std::vector<Figures> rounds;             ///< The last describes `mesh` and `solution`.
  BoundsMode bounds = BoundsMode::report;  ///< The mode that was used.
  Ending ending = Ending::count;
  std::vector<std::string> warnings;
  PhaseSeconds seconds;
};

/// Li and Huang's loop: solve, make a metric, remesh, and solve again, up to a count or a
/// tolerance. With the metric `none` it solves on the mesh as it is. Move the mesh in, and call it
/// inside with_threads.
Adapted adapt_and_solve(Mesh mesh, const Problem& problem, const AdaptOptions& options);

}  // namespace anisotet
