#pragma once

#include <array>
#include <vector>

#include "core/team.hpp"
#include "core/vec3.hpp"

namespace anisotet {

struct BoxSpec {
  Bounds3 extent{{0, 0, 0}, {1, 1, 1}};
  std::array<int, 3> cells{1, 1, 1};
  std::vector<Bounds3> holes;
  /// For each cell, with x running fastest, or empty. Faces onto the others are named "mask".
  std::vector<std::uint8_t> is_kept{};
};

/// Cubes cut into six tetrahedra around their (1,1,1) diagonal, all in region 1. The faces have
/// the tags 1 to 6, named xmin, xmax ... zmax; those of the holes follow, named hole1, hole2 ...
/// Throws InputError for a hole that does not fit the cells.
Mesh box_mesh(const BoxSpec& spec);

/// The same, spread over a team.
Mesh spread_box(Team& team, const BoxSpec& spec);

}  // namespace anisotet
