#pragma once

#include <vector>

#include "grids/corner_grid.hpp"
#include "mesh/elements.hpp"

namespace anisotet {

/// The corners of a column, in the order of a grid's, and then its middle if that has vertices.
inline constexpr int kPosts = 5, kMiddlePost = 4;
using Level = std::array<Index, kPosts>;

/// A cell, or half of one, by its vertices. Those of one pillar are numbered from the bottom up.
struct Slab {
  Index cell;
  Level low, high;
  bool is_mirrored;            ///< Its sides take their other diagonals.
  bool is_at_base, is_at_top;  ///< Of the whole grid.
};

/// How many cells were mended in one way, and one of them.
struct Mended {
  std::size_t count = 0;
  Index cell = kNone;

  void note(Index own) { cell = count++ == 0 ? own : cell; }
};

/// The active cells of a grid as stacks of slabs that do not overlap.
struct Columns {
  std::vector<Vec3> points;
  std::vector<std::vector<Slab>> stacks;  ///< From the bottom up. i runs fastest.
  Mended overlapping, inverted, parted;
};

struct ColumnOptions {
  std::vector<Vec3> leans;  ///< Of the pillars, which turn about their middles.
  std::vector<std::uint8_t> is_active;
  /// Twisted faces get enough triangles to enclose their true volume.
  bool follows_twists = false;
};

Columns stack_columns(const CornerGrid& grid, const ColumnOptions& options);

}  // namespace anisotet
