#pragma once

#include "reservoir/description.hpp"

namespace anisotet {

/// Where a well that is a line meets a fracture that is a surface.
struct Meeting {
  int well, fracture;
  /// For a well that passes through: a short piece of it, from the place on. For one that runs in
  /// the fracture's plane: that leg, moved into the plane.
  WellSegment segment;
  bool runs_along;
};

std::vector<Meeting> line_meetings(const Reservoir& reservoir);

/// Throws InputError for a path that leaves the reservoir and must not. Returns a warning for each
/// other line that does. The reservoir is in its own axes.
std::vector<std::string> check_paths(const Reservoir& reservoir);

}  // namespace anisotet
