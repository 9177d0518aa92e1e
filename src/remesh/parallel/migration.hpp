#pragma once

#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// A vertex's global number tells which rank gave it.
inline constexpr int kBitsBelowRank = 40;

/// A tetrahedron that leaves its rank.
struct Departure {
  Index tet;
  int rank;
  bool is_copy =
      false;  ///< Another rank sends it, so that only what is listed on it goes from here.
};

/// Ascending, for the working tetrahedra and for the frozen ones.
using Departures = std::array<std::vector<Departure>, 2>;

/// What goes with the vertices besides their nodes. All ranks must agree on which lists there are.
struct Cargo {
  std::vector<Global>* hints = nullptr;
  std::vector<double>* values = nullptr;
};

/// Moves tetrahedra to other ranks, with their triangles and segments, and finds the new border.
void migrate(WorkMesh& mesh, const Departures& departures, Cargo cargo);

}  // namespace anisotet::remeshing
