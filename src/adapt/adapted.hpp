#pragma once

#include "adapt/options.hpp"
#include "metric/measures.hpp"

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
  locking,     ///< In time: the elements have been too stiff for D.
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
  std::vector<Control> controls{};  ///< Those that the wells of a steady case have come to.
  bool estimate_holds = true;       ///< False if a warning tells of what no estimate covers.
};

}  // namespace anisotet
