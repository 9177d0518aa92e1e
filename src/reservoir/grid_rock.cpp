#include "reservoir/grid_rock.hpp"

#include <cmath>

#include "grids/grid_mesh.hpp"

namespace anisotet {
namespace {

constexpr std::array<std::string_view, 3> kPermeabilities{"PERMX", "PERMY", "PERMZ"},
    kFarMultipliers{"MULTX", "MULTY", "MULTZ"}, kNearMultipliers{"MULTX-", "MULTY-", "MULTZ-"};

Mesh mesh_of_rock(CornerGrid& grid) {
  bool has_gains = false;
  for (Index c = 0; c < Index(grid.size()); ++c) {
    grid.is_active[c] = has_flow(grid, c) ? 1 : 0;
    for (int axis = 0; axis < 3 && grid.is_active[c]; ++axis)
      has_gains |= std::max(grid.value(kFarMultipliers[axis], c, 1),
                            grid.value(kNearMultipliers[axis], c, 1)) > 1;
  }
  if (has_gains)
    grid.warnings.push_back(
        grid.name +
        ": multipliers above one are not honoured, since no face conducts better than an open one");
  return mesh_of_grid(grid, grid.warnings);
}

}  // namespace

GridRock::GridRock(CornerGrid given, double millidarcy)
    : grid_(std::move(given)), millidarcy_(millidarcy), finder_(mesh_of_rock(grid_)) {}

double GridRock::bulk_volume() const {
  return parallel_sum(grid_.size(),
                      [&](std::size_t c) { return cell_volume(grid_.corners(grid_.all()[c])); });
}

bool GridRock::fills_box() const {
  const Vec3 size = finder_.box().size();
  return std::abs(bulk_volume() / (size.x * size.y * size.z) - 1) < 1e-6;
}

std::optional<CellPlace> GridRock::cell_without(
    std::initializer_list<std::string_view> keywords) const {
  for (Index c = 0; c < Index(grid_.size()); ++c) {
    const auto lacks = [&](std::string_view keyword) { return grid_.value(keyword, c, -1) < 0; };
    if (grid_.is_active[c] && std::ranges::all_of(keywords, lacks)) return grid_.all()[c];
  }
  return {};
}

template <class T, class Make>
Coefficient<T> GridRock::by_cells(const Make& make) const {
  const auto values = std::make_shared<std::vector<T>>(grid_.size());
  parallel_for(grid_.size(), [&](std::size_t c) { (*values)[c] = make(Index(c)); });
  const T first = (*values)[mesh().regions[0]];
  if (std::ranges::all_of(mesh().regions, [&](Index c) { return (*values)[c] == first; }))
    return first;
  Coefficient<T> made(
      [values, rock = shared_from_this()](const Vec3& p) { return (*values)[rock->cell_at(p)]; });
  made.varies.is_cellwise = true;
  return made;
}

Coefficient<Sym3> GridRock::permeability(const Coefficient<Sym3>& otherwise) const {
  // Where the file has none, the first is minus the net share.
  const auto given = by_cells<Vec3>([&](Index c) {
    const Vec3 k = millidarcy_ * permeability_of(grid_, c);
    const double net = grid_.value("NTG", c, 1);
    return std::isnan(k.x) ? Vec3{-net, 0, 0} : Vec3{net * k.x, net * k.y, k.z};
  });
  const auto tensor = [](const Vec3&, const Vec3& k, const Sym3& own) {
    if (k.x >= 0) return diagonal(k.x, k.y, k.z);
    const double net = -k.x, root = std::sqrt(net);
    return Sym3{net * own.xx, net * own.xy, root * own.xz, net * own.yy, root * own.yz, own.zz};
  };
  return combined(tensor, given, cell_without({"PERMX", "PERMY", "PERMZ"}) ? otherwise : Sym3{});
}

Coefficient<double> GridRock::porosity(const Coefficient<double>& otherwise) const {
  const auto given = by_cells<double>(
      [&](Index c) { return grid_.value("NTG", c, 1) * grid_.value("PORO", c, -1); });
  return combined(
      [](const Vec3&, double own, double other) { return own >= 0 ? own : -own * other; }, given,
      cell_without({"PORO"}) ? otherwise : 0);
}

bool GridRock::differ(Index a, Index b, bool with_pores) const {
  const auto differs = [&](std::string_view keyword) {
    return grid_.value(keyword, a, -1) != grid_.value(keyword, b, -1);
  };
  return std::ranges::any_of(kPermeabilities, differs) || differs("NTG") ||
         (with_pores && differs("PORO"));
}

double GridRock::resistance(Index a, Index b, const Coefficient<Sym3>& permeability) const {
  const CellPlace first = grid_.all()[a], second = grid_.all()[b];
  const int axis = first[0] != second[0] ? 0 : first[1] != second[1] ? 1 : 2;
  if (first[axis] > second[axis]) std::swap(a, b);
  const double factor =
      grid_.value(kFarMultipliers[axis], a, 1) * grid_.value(kNearMultipliers[axis], b, 1);
  if (factor >= 1) return 0;
  if (factor == 0) return kInfinity;
  // A simulator multiplies the conductance from the middle of one cell to that of the other.
  double halves = 0;
  for (const CellPlace& at : {first, second}) {
    const std::array<Vec3, 8> p = grid_.corners(at);
    const Vec3 normal =
        normalized(cross(way_through(p, (axis + 1) % 3), way_through(p, (axis + 2) % 3)));
    const Vec3 way = way_through(p, axis);
    halves += std::abs(dot(way, normal)) / 2 /
              quadratic(permeability(centroid(p)), axis == 2 ? Vec3{0, 0, 1} : normalized(way));
  }
  return (1 / factor - 1) * halves;
}

}  // namespace anisotet
