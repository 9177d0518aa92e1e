#include "mesh/box.hpp"

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "core/memory.hpp"
#include "mesh/elements.hpp"
#include "mesh/spread/spread.hpp"

namespace anisotet {
namespace {

using Cell = std::array<int, 3>;
constexpr int kSolid = 0, kFirstHoleTag = 7;

/// The corners of a cube as bits x, y, z; each tetrahedron is one path from corner 0 to 7.
constexpr std::array<std::array<int, 4>, 6> kCubeTets{
    {{0, 1, 3, 7}, {0, 5, 1, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 6, 4, 7}}};

Cell hole_corner(const BoxSpec& spec, const Vec3& p, std::size_t hole) {
  Cell node{};
  for (int axis = 0; axis < 3; ++axis) {
    const double width = component(spec.extent.size(), axis) / spec.cells[axis];
    const double at = component(p - spec.extent.min, axis) / width;
    if (!(at > -1e-6 && at < spec.cells[axis] + 1e-6)) {
      throw InputError(fmt::format("hole {} reaches outside the box at {}; move it inside",
                                   hole + 1, describe(p)));
    }
    if (std::abs(at - std::round(at)) > 1e-6) {
      throw InputError(fmt::format(
          "hole {} does not fit the cells: its corner {} is not on the grid, whose cells are {:g} "
          "wide in {}; change the number of cells or move the hole",
          hole + 1, describe(p), width, "xyz"[axis]));
    }
    node[axis] = static_cast<int>(std::lround(at));
  }
  return node;
}

class Grid {
 public:
  explicit Grid(const BoxSpec& spec) : spec_(spec) {
    for (std::size_t h = 0; h < spec.holes.size(); ++h) {
      const Cell low = hole_corner(spec, spec.holes[h].min, h);
      const Cell high = hole_corner(spec, spec.holes[h].max, h);
      if (low[0] >= high[0] || low[1] >= high[1] || low[2] >= high[2]) {
        throw InputError(fmt::format("hole {} is empty; its max must exceed its min", h + 1));
      }
      holes_.push_back({low, high});
    }
  }

  /// kSolid, or the tag of the faces that look onto this cell.
  int content(const Cell& c) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (c[axis] < 0) return 2 * axis + 1;
      if (c[axis] >= spec_.cells[axis]) return 2 * axis + 2;
    }
    for (std::size_t h = 0; h < holes_.size(); ++h) {
      const auto within = [&](int a) { return c[a] >= holes_[h][0][a] && c[a] < holes_[h][1][a]; };
      if (within(0) && within(1) && within(2)) return kFirstHoleTag + static_cast<int>(h);
    }
    const std::size_t number = (std::size_t(c[2]) * spec_.cells[1] + c[1]) * spec_.cells[0] + c[0];
    return spec_.is_kept.empty() || spec_.is_kept[number] ? kSolid
                                                          : kFirstHoleTag + int(holes_.size());
  }

  void add_cell(const Cell& c, Mesh& mesh) {
    std::array<Index, 8> cube{};
    for (int k = 0; k < 8; ++k) {
      cube[k] = vertex({c[0] + (k & 1), c[1] + (k >> 1 & 1), c[2] + (k >> 2)}, mesh);
    }
    for (const auto& path : kCubeTets) {
      const Tet tet{cube[path[0]], cube[path[1]], cube[path[2]], cube[path[3]]};
      mesh.tets.push_back(tet);
      // The face without corner 0 lies on an upper side of the cube, that without 7 on a lower.
      for (const int face : {0, 3}) {
        const int bit = face == 0 ? path[1] & path[2] : 7 ^ (path[1] | path[2]);
        Cell beyond = c;
        beyond[bit / 2] += face == 0 ? 1 : -1;
        const int tag = content(beyond);
        if (tag == kSolid) continue;
        mesh.triangles.push_back(face_of(tet, face));
        mesh.triangle_tags.push_back(tag);
      }
    }
  }

  std::vector<Global> numbers;  ///< Of the vertices so far.

 private:
  Index vertex(const Cell& n, Mesh& mesh) {
    const auto& cells = spec_.cells;
    const Global number = (Global{n[2]} * (cells[1] + 1) + n[1]) * (cells[0] + 1) + n[0];
    const Index v = places_.add(number, Index(numbers.size()));
    if (v < std::ssize(numbers)) return v;
    numbers.push_back(number);
    const auto coordinate = [&](int axis) {
      const double low = component(spec_.extent.min, axis);
      const double high = component(spec_.extent.max, axis);
      return n[axis] == cells[axis] ? high : low + (high - low) * n[axis] / cells[axis];
    };
    mesh.points.push_back({coordinate(0), coordinate(1), coordinate(2)});
    return v;
  }

  const BoxSpec& spec_;
  std::vector<std::array<Cell, 2>> holes_;
  NumberTable places_;
};

/// Each rank makes some rows of cells.
LooseMesh part_of_box(Team& team, const BoxSpec& spec) {
  const auto [nx, ny, nz] = spec.cells;
  const Vec3 size = spec.extent.size();
  if (!(size.x > 0 && size.y > 0 && size.z > 0 && std::isfinite(norm(size)))) {
    throw InputError("the box is empty; its max must exceed its min in x, y and z");
  }
  if (std::min({nx, ny, nz}) < 1) throw InputError("the box needs at least one cell each way");
  const double elements = 6.0 * nx * ny * nz;
  require_memory_for(elements, 32);

  Grid grid(spec);
  Mesh mesh;
  const Global rows = Global{ny} * nz, first = rows * team.rank() / team.size(),
               end = rows * (team.rank() + 1) / team.size();
  mesh.tets.reserve(6 * (end - first) * nx);
  for (Global row = first; row < end; ++row) {
    for (int x = 0; x < nx; ++x) {
      const Cell cell{x, int(row % ny), int(row / ny)};
      if (grid.content(cell) == kSolid) grid.add_cell(cell, mesh);
    }
  }
  if (!team.any(!mesh.tets.empty()))
    throw InputError("the holes fill the whole box; make them smaller");
  mesh.regions.assign(mesh.tets.size(), 1);
  for (int tag = 1; tag < kFirstHoleTag + std::ssize(spec.holes); ++tag) {
    const std::string name =
        tag < kFirstHoleTag ? fmt::format("{}{}", "xyz"[(tag - 1) / 2], tag % 2 ? "min" : "max")
                            : fmt::format("hole{}", tag - kFirstHoleTag + 1);
    mesh.groups.push_back({2, tag, name, {tag}});
  }
  if (const int tag = kFirstHoleTag + int(spec.holes.size());
      std::ranges::count(spec.is_kept, 0) > 0)
    mesh.groups.push_back({2, tag, "mask", {tag}});
  return {std::move(mesh), std::move(grid.numbers)};
}

}  // namespace

Mesh box_mesh(const BoxSpec& spec) { return part_of_box(Team::alone(), spec).mesh; }

Mesh spread_box(Team& team, const BoxSpec& spec) {
  return spread(team, part_of_box(team, spec)).mesh;
}

}  // namespace anisotet
