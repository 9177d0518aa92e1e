#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// The i, j and k of a cell, from zero.
using CellPlace = std::array<int, 3>;

/// The cells from `first` up to, but without, `end`.
struct CellBox {
  CellPlace first{}, end{};

  std::size_t size() const {
    return std::size_t(end[0] - first[0]) * (end[1] - first[1]) * (end[2] - first[2]);
  }
  /// The place of its n-th cell. i runs fastest, and then j.
  CellPlace operator[](std::size_t n) const {
    const std::size_t ni = end[0] - first[0], nj = end[1] - first[1];
    return {first[0] + int(n % ni), first[1] + int(n / ni % nj), first[2] + int(n / ni / nj)};
  }
};

/// A reservoir simulator's grid: cells whose corners slide on straight pillars. z is upwards.
struct CornerGrid {
  std::string name;  ///< Of its file, for messages.
  CellPlace counts{};
  std::vector<std::array<Vec3, 2>> pillars;  ///< Two points of each. i runs fastest.
  std::vector<double> heights;               ///< Of the corners, in the order of ZCORN.
  std::vector<std::uint8_t> is_active;
  /// By keyword, with a value for each cell. It is NaN where the file has none.
  std::map<std::string, std::vector<double>, std::less<>> properties;
  double pinch = 0;  ///< Cells with a thinner gap between them touch.
  std::vector<std::string> warnings;

  CellBox all() const { return {{}, counts}; }
  std::size_t size() const { return all().size(); }
  Index cell(const CellPlace& at) const { return (at[2] * counts[1] + at[1]) * counts[0] + at[0]; }

  /// A corner is numbered by bits for its far i, its far j and its far k.
  Index pillar_of(const CellPlace& at, int corner) const {
    return (at[1] + (corner >> 1 & 1)) * (counts[0] + 1) + at[0] + (corner & 1);
  }
  std::size_t height_of(const CellPlace& at, int corner) const {
    const std::size_t row =
        std::size_t(2 * at[2] + (corner >> 2)) * 2 * counts[1] + 2 * at[1] + (corner >> 1 & 1);
    return row * 2 * counts[0] + 2 * at[0] + (corner & 1);
  }
  /// The way along a pillar for a unit of z.
  Vec3 lean_of(Index pillar) const;
  std::array<Vec3, 8> corners(const CellPlace& at) const;

  /// `usual` where the file has none.
  double value(std::string_view property, Index cell, double usual) const;

  /// Some of its cells, as a grid of their own.
  CornerGrid block(const CellBox& box) const;
};

/// A direction that the file leaves out has the value of the first that it gives. NaN if it has
/// none.
Vec3 permeability_of(const CornerGrid& grid, Index cell);

/// Whether a cell is active, and the file denies it neither pores nor a permeability.
bool has_flow(const CornerGrid& grid, Index cell);

/// As users number a cell, such as (1, 1, 3).
std::string describe_cell(const CellPlace& at);

/// Of a trilinear cell, whichever way its axes run.
double cell_volume(const std::array<Vec3, 8>& corners);

/// From the middle of a cell's near face along an axis to that of its far face.
Vec3 way_through(const std::array<Vec3, 8>& corners, int axis);

}  // namespace anisotet
