#include "grids/corner_grid.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/vec3.hpp"

namespace anisotet {

Vec3 CornerGrid::lean_of(Index pillar) const {
  const Vec3 way = pillars[pillar][1] - pillars[pillar][0];
  if (std::abs(way.z) <= 1e-9 * norm(way)) return {0, 0, 1};
  return {way.x / way.z, way.y / way.z, 1};
}

std::array<Vec3, 8> CornerGrid::corners(const CellPlace& at) const {
  std::array<Vec3, 8> all;
  for (int corner = 0; corner < 8; ++corner) {
    const Index pillar = pillar_of(at, corner);
    const double z = heights[height_of(at, corner)];
    all[corner] = pillars[pillar][0] + (z - pillars[pillar][0].z) * lean_of(pillar);
    all[corner].z = z;
  }
  return all;
}

double CornerGrid::value(std::string_view property, Index cell, double usual) const {
  const auto found = properties.find(property);
  return found == properties.end() || std::isnan(found->second[cell]) ? usual : found->second[cell];
}

CornerGrid CornerGrid::block(const CellBox& box) const {
  CornerGrid part;
  part.name = name;
  part.pinch = pinch;
  for (int axis = 0; axis < 3; ++axis) part.counts[axis] = box.end[axis] - box.first[axis];
  part.pillars.resize(std::size_t(part.counts[0] + 1) * (part.counts[1] + 1));
  part.heights.resize(8 * box.size());
  for (std::size_t n = 0; n < box.size(); ++n) {
    const CellPlace from = box[n], to = part.all()[n];
    for (int corner = 0; corner < 8; ++corner) {
      part.pillars[part.pillar_of(to, corner)] = pillars[pillar_of(from, corner)];
      part.heights[part.height_of(to, corner)] = heights[height_of(from, corner)];
    }
    part.is_active.push_back(is_active[cell(from)]);
    for (const auto& [keyword, values] : properties)
      part.properties[keyword].push_back(values[cell(from)]);
  }
  return part;
}

Vec3 permeability_of(const CornerGrid& grid, Index cell) {
  const double first =
      grid.value("PERMX", cell, grid.value("PERMY", cell, grid.value("PERMZ", cell, std::nan(""))));
  return {first, grid.value("PERMY", cell, first), grid.value("PERMZ", cell, first)};
}

bool has_flow(const CornerGrid& grid, Index cell) {
  return grid.is_active[cell] && permeability_of(grid, cell) != Vec3{} &&
         grid.value("PORO", cell, 1) * grid.value("NTG", cell, 1) != 0;
}

std::string describe_cell(const CellPlace& at) {
  return fmt::format("({}, {}, {})", at[0] + 1, at[1] + 1, at[2] + 1);
}

double cell_volume(const std::array<Vec3, 8>& corners) {
  // Gauss's two points along each axis are exact for its Jacobian.
  const double near = 0.5 + 0.5 / std::sqrt(3.0);
  double sum = 0;
  for (int point = 0; point < 8; ++point) {
    std::array<Vec3, 3> tangents;
    for (int axis = 0; axis < 3; ++axis) {
      for (int corner = 0; corner < 8; ++corner) {
        if (corner >> axis & 1) continue;
        double weight = 1;
        for (const int other : {(axis + 1) % 3, (axis + 2) % 3})
          weight *= (corner ^ point) >> other & 1 ? 1 - near : near;
        tangents[axis] += weight * (corners[corner | 1 << axis] - corners[corner]);
      }
    }
    sum += dot(tangents[0], cross(tangents[1], tangents[2])) / 8;
  }
  return std::abs(sum);
}

Vec3 way_through(const std::array<Vec3, 8>& corners, int axis) {
  Vec3 way;
  for (int corner = 0; corner < 8; ++corner)
    way += (corner >> axis & 1 ? 0.25 : -0.25) * (corners[corner] - corners[0]);
  return way;
}

}  // namespace anisotet
