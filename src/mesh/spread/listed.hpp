#pragma once

#include "core/number_table.hpp"

namespace anisotet {

/// The part that a rank had before the spreading, with the numbers and the new owners of its
/// vertices.
struct FormerPart {
  const Mesh& mesh;
  const std::vector<Global>& numbers;
  const std::vector<int>& owners;
};

/// Brings the triangles and the edges to every rank that has one of their tetrahedra. `places`
/// goes with the vertices of `to`. Returns whether any rank has left one out as a stray.
bool deliver_listed(const FormerPart& from, const NumberTable& places, Mesh& to);

}  // namespace anisotet
