#pragma once

#include "estimate/goals.hpp"

namespace anisotet {

/// Where given values jump along a line of the boundary. The flow across that line is infinite: on
/// finer meshes it grows without end, like a logarithm.
struct ValueJumps {
  std::optional<Vec3> place;  ///< One of them.
  /// The pairs of conditions that meet in one, each as an outlet of its own.
  std::vector<Outlet> meetings;
  bool any_contact = false;  ///< Whether different values meet at all, if only in a point.

  /// Whether the outlet's rate has no limit. That of both sides of a jump together has one.
  bool touches(const Outlet& outlet) const;
};

ValueJumps find_value_jumps(const Mesh& mesh, const Problem& problem, const Solution& solution);

}  // namespace anisotet
