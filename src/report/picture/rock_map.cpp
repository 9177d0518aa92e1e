#include "report/picture/rock_map.hpp"

#include <cmath>

namespace anisotet {
namespace {

constexpr double kMapPixels = 5e5;

/// Whether a cell is thrown against the next one along i or j, or a multiplier lies between them.
bool has_fault_beyond(const CornerGrid& grid, const CellPlace& at, int axis) {
  CellPlace next = at;
  if (++next[axis] == grid.counts[axis] || !grid.is_active[grid.cell(next)]) return false;
  if (grid.value(axis == 0 ? "MULTX" : "MULTY", grid.cell(at), 1) *
          grid.value(axis == 0 ? "MULTX-" : "MULTY-", grid.cell(next), 1) <
      1)
    return true;
  const double least_throw = 0.1 * std::abs(way_through(grid.corners(at), 2).z);
  for (int corner = 0; corner < 8; ++corner) {
    const double across = grid.heights[grid.height_of(next, corner & ~(1 << axis))];
    if (std::abs(grid.heights[grid.height_of(at, corner | 1 << axis)] - across) > least_throw)
      return true;
  }
  return false;
}

void add_column(const CornerGrid& grid, CellPlace at, Slice& map) {
  double height = 0, flow = 0;
  std::array<Vec3, 4> outline;
  std::array<bool, 2> has_fault{};
  for (at[2] = 0; at[2] < grid.counts[2]; ++at[2]) {
    if (!grid.is_active[grid.cell(at)]) continue;
    const std::array<Vec3, 8> p = grid.corners(at);
    const Vec3 k = permeability_of(grid, grid.cell(at));
    const double own = std::abs(way_through(p, 2).z);
    for (int post = 0; post < 4 && height == 0; ++post) outline[post] = {p[post].x, p[post].y, 0};
    height += own;
    flow += own * grid.value("NTG", grid.cell(at), 1) * (k.x + k.y) / 2;
    for (const int axis : {0, 1})
      has_fault[axis] = has_fault[axis] || has_fault_beyond(grid, at, axis);
  }
  if (!(flow > 0)) return;
  const double value = std::log10(flow / height);
  map.cells.push_back(
      {{{{outline[0], value}, {outline[1], value}, {outline[3], value}, {outline[2], value}}}, 4});
  for (const int axis : {0, 1}) {
    if (has_fault[axis]) map.outlines.push_back({outline[1 + axis], outline[3]});
  }
}

}  // namespace

std::optional<Section> draw_rock_map(const CornerGrid& grid,
                                     const std::vector<std::vector<Vec3>>& wells) {
  Slice map;
  for (std::size_t column = 0; column < grid.size() / grid.counts[2]; ++column)
    add_column(grid, grid.all()[column], map);
  if (map.cells.empty()) return {};
  ValueRange values;
  for (const SliceCell& cell : map.cells) values.note(cell.corners[0].value);
  return draw_map(map, {.name = "permeability and faults", .wells = wells},
                  {values.lowest, values.highest, {}, "log10 of mD"}, kMapPixels);
}

}  // namespace anisotet
