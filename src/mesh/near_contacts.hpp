#pragma once

#include <vector>

#include "mesh/elements.hpp"

namespace anisotet {

/// Two regions whose boundaries face each other across a gap that is hardly there.
struct NearContact {
  std::array<int, 2> regions;
  double gap, area;
  Vec3 place;
};

/// Of a whole mesh. Its curved edges must be sorted.
std::vector<NearContact> near_contacts(const Mesh& mesh);

}  // namespace anisotet
