#pragma once

#include <map>
#include <span>
#include <vector>

#include "grids/columns.hpp"

namespace anisotet {

/// A stack of slabs as it looks onto a wall, with its posts at the wall's first and second pillar.
struct WallSide {
  std::span<const Slab> slabs;
  std::array<int, 2> posts;
};

/// The strip between two pillars, in triangles that suit the slabs on both its sides. At a fault
/// their edges cross, and it is cut into the pieces that two slabs share.
struct Wall {
  /// New vertices are added to the points.
  Wall(const std::array<WallSide, 2>& sides, std::vector<Vec3>& points);

  struct Piece {
    /// It runs from the first pillar to the second below, and back above.
    Triangle vertices;
    std::array<Index, 2> slabs;  ///< On each side, or kNone.
  };
  std::vector<Piece> pieces;

  /// Where other edges cross a slab's, by the share of the way from the first pillar.
  std::map<Edge, std::map<double, Index>> crossings;
};

}  // namespace anisotet
