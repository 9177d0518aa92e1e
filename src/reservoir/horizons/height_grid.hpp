#pragma once

#include "reservoir/horizons/height_points.hpp"
#include "reservoir/turn.hpp"

namespace anisotet {

/// Heights at the crossings of two sets of lines, and bilinear between them.
struct HeightGrid {
  Turn turn;  ///< From its own axes.
  std::array<std::vector<double>, 2> lines;
  std::vector<double> heights;  ///< Along y first. A gap is not a number.

  std::size_t at(std::size_t i, std::size_t j) const { return i * lines[1].size() + j; }
  Vec3 node(std::size_t i, std::size_t j) const {
    return turn.place({lines[0][i], lines[1][j], heights[at(i, j)]});
  }
  /// The last line at or below a value, or else the first.
  std::size_t line_below(int axis, double value) const;
  double operator()(const Vec3& place) const;
};

/// The grid of which the points are the nodes, at any angle and in any order. It has gaps where it
/// lacks some. Nothing if they are scattered. `likely` is the turn to try first.
std::optional<HeightGrid> grid_of(const HeightPoints& given, const Turn& likely);

/// Throws InputError if a place has two different heights.
void require_one_height(const HeightPoints& given, std::size_t first, std::size_t second);

}  // namespace anisotet
