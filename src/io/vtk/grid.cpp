#include "io/vtk/grid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "anisotet/error.hpp"
#include "io/tensor_order.hpp"
#include "io/vtk/pieces.hpp"
#include "mesh/keep_rows.hpp"

namespace anisotet::vtk {
namespace {

constexpr const char *kQuads = "quadrilaterals", *kPolygons = "polygons", *kPolylines = "polylines",
                     *kHexahedra = "hexahedra", *kPrisms = "prisms", *kPyramids = "pyramids";

constexpr std::array<ElementKind, 39> kCellKinds{{
    {kTetra, 3, 4},
    {kTriangle, 2, 3},
    {kLine, 1, 2},
    {1, 0, 1},
    {2, 0},
    {24, 3, 10},
    {22, 2, 6},
    {34, 2, 7},
    {21, 1, 3},
    {35, 1, 4},
    {71, 3},
    {69, 2},
    {68, 1},
    {78, 3},
    {76, 2},
    {75, 1},
    {4, 1, 0, kPolylines},
    {6, 2, 0, "triangle strips"},
    {7, 2, 0, kPolygons},
    {8, 2, 0, kQuads},
    {9, 2, 0, kQuads},
    {23, 2, 0, kQuads},
    {28, 2, 0, kQuads},
    {70, 2, 0, kQuads},
    {11, 3, 0, kHexahedra},
    {12, 3, 0, kHexahedra},
    {25, 3, 0, kHexahedra},
    {29, 3, 0, kHexahedra},
    {72, 3, 0, kHexahedra},
    {13, 3, 0, kPrisms},
    {15, 3, 0, kPrisms},
    {16, 3, 0, kPrisms},
    {26, 3, 0, kPrisms},
    {32, 3, 0, kPrisms},
    {73, 3, 0, kPrisms},
    {14, 3, 0, kPyramids},
    {27, 3, 0, kPyramids},
    {74, 3, 0, kPyramids},
    {42, 3, 0, "polyhedra"},
}};

/// What programs call the array of region numbers and tags, in the order in which we try them.
constexpr std::array<std::string_view, 12> kTagArrays{
    kTagArray,     "gmsh:physical", kMeditRefArray,  "tetgen:ref", "attribute", "material",
    "MaterialIDs", "mat_id",        "CellEntityIds", "RegionId",   "regions",   "subdomains"};

std::optional<std::vector<int>> take_tags(std::vector<Field>& fields) {
  for (const std::string_view name : kTagArrays) {
    if (auto tags = take_integers(fields, name)) return tags;
  }
  return {};
}

/// Such a file has come from `anisotet mmg3d`.
bool repeats_tags_for_mmg(const Grid& grid) {
  const auto tags = std::ranges::find(grid.cell_fields, kTagArray, &Field::name),
             refs = std::ranges::find(grid.cell_fields, kMeditRefArray, &Field::name);
  return tags != grid.cell_fields.end() && refs != grid.cell_fields.end() &&
         tags->values == refs->values;
}

/// Puts them in the place of our own arrays of tags.
void take_medit_refs(Grid& grid) {
  const auto rename = [](std::vector<Field>& fields, std::string_view name) {
    const auto refs = take_integers(fields, kMeditRefArray);
    if (!refs) return;
    take_integers(fields, name);
    if (name == kTagArray || std::ranges::any_of(*refs, std::identity()))
      fields.push_back({std::string(name), 1, {refs->begin(), refs->end()}});
  };
  rename(grid.cell_fields, kTagArray);
  rename(grid.point_fields, kPointTagField);
}

void require_rows(const std::vector<Field>& fields, std::size_t rows, std::string_view items) {
  for (const Field& field : fields) {
    if (field.values.size() == rows * field.components) continue;
    throw InputError(fmt::format("the array '{}' has {} values, but needs {} for each of {} {}",
                                 field.name, field.values.size(), field.components, rows, items));
  }
}

const ElementKind& cell_kind(const Grid& grid, std::size_t cell) {
  const auto kind = std::ranges::find(kCellKinds, grid.types[cell], &ElementKind::code);
  if (kind == kCellKinds.end()) {
    throw InputError(fmt::format("cell {} is of the unknown type {}; tetrahedra are needed", cell,
                                 grid.types[cell]));
  }
  if (kind->is_unusable_volume()) {
    throw InputError(fmt::format("cell {}: {}", cell, only_tetrahedra(*kind)));
  }
  return *kind;
}

void add_cell(const Grid& grid, std::size_t cell, const ElementKind& kind, int tag, Draft& draft) {
  const std::int64_t begin = cell == 0 ? 0 : grid.ends[cell - 1], end = grid.ends[cell];
  if (begin < 0 || end < begin || end > std::ssize(grid.connectivity) ||
      end - begin < kind.corners() || (kind.nodes > 0 && end - begin != kind.nodes)) {
    throw InputError(
        fmt::format("the offsets of cell {} do not fit its type {} or the "
                    "connectivity; the file is damaged",
                    cell, kind.code));
  }
  const auto node = [&](int k) -> Index {
    const Index v = grid.connectivity[begin + k];
    if (static_cast<std::size_t>(v) < grid.point_count()) return v;
    throw InputError(fmt::format("cell {} has the index {}, which is out of range for {} points",
                                 cell, v, grid.point_count()));
  };
  Tet corners{};
  for (int k = 0; k < kind.corners(); ++k) corners[k] = node(k);
  if (kind.dimension == 3 && end - begin == 10) {
    std::array<Vec3, 10> places;
    for (int k = 0; k < 10; ++k) {
      const double* x = &grid.coordinates[3 * std::size_t(node(k))];
      places[k] = {x[0], x[1], x[2]};
    }
    draft.add_mid_nodes(places, kUsualMidNodes);
  }
  if (kind.dimension > 0) draft.add(kind, static_cast<int>(end - begin), corners, tag);
}

/// The cells that another piece owns, or that are hidden. Empty if the grid marks none.
std::vector<bool> take_ghost_cells(Grid& grid) {
  const auto marks = take_integers(grid.cell_fields, kGhostArray);
  const auto levels = take_integers(grid.cell_fields, kGhostLevelArray);
  take_integers(grid.point_fields, kGhostLevelArray);
  std::vector<Field> marked;
  std::ranges::copy_if(grid.point_fields, std::back_inserter(marked),
                       [](const Field& field) { return field.name == kGhostArray; });
  const auto points = take_integers(marked, kGhostArray);
  std::vector<bool> ghosts(marks || levels || points ? grid.types.size() : 0);
  std::int64_t at = 0;
  for (std::size_t cell = 0; cell < ghosts.size(); ++cell) {
    ghosts[cell] = (marks && ((*marks)[cell] & (kDuplicate | kRefinedCell | kHiddenCell)) != 0) ||
                   (levels && (*levels)[cell] > 0);
    for (; points && at < std::min(grid.ends[cell], std::ssize(grid.connectivity)); ++at) {
      const auto v = static_cast<std::size_t>(grid.connectivity[at]);
      if (v < points->size() && ((*points)[v] & kHiddenPoint) != 0) ghosts[cell] = true;
    }
  }
  return ghosts;
}

void add_cells(Grid& grid, Draft& draft) {
  Mesh& mesh = draft.mesh;
  const std::vector<bool> ghosts = take_ghost_cells(grid);
  const auto tags = take_tags(grid.cell_fields);
  const auto required = take_integers(grid.cell_fields, kRequiredArray);
  const std::array lists{&mesh.required.edges, &mesh.required.triangles, &mesh.required.tets};
  const std::array counts{&mesh.edge_tags, &mesh.triangle_tags, &mesh.regions};
  std::vector<Index> tet_cells;
  mesh.tets.reserve(std::ranges::count(grid.types, kTetra));
  mesh.regions.reserve(mesh.tets.capacity());
  for (Index cell = 0; cell < std::ssize(grid.types); ++cell) {
    if (!ghosts.empty() && ghosts[cell]) continue;
    const ElementKind& kind = cell_kind(grid, cell);
    if (required && (*required)[cell] != 0 && kind.dimension > 0 && !kind.unusable) {
      lists[kind.dimension - 1]->push_back(static_cast<Index>(counts[kind.dimension - 1]->size()));
    }
    add_cell(grid, cell, kind, tags ? (*tags)[cell] : 0, draft);
    if (kind.dimension == 3 && !grid.cell_fields.empty()) tet_cells.push_back(cell);
  }
  keep_field_rows(grid.cell_fields, tet_cells);
}

void add_points(Grid& grid, Mesh& mesh) {
  const std::vector<double>& x = grid.coordinates;
  mesh.points.resize(grid.point_count());
  for (std::size_t i = 0; i < mesh.points.size(); ++i) {
    mesh.points[i] = {x[3 * i], x[3 * i + 1], x[3 * i + 2]};
  }
  const auto required = take_integers(grid.point_fields, kRequiredArray);
  for (Index v = 0; required && v < std::ssize(*required); ++v) {
    if ((*required)[v] != 0) mesh.required.points.push_back(v);
  }
}

void add_groups(const Grid& grid, Mesh& mesh) {
  for (const Field& array : grid.field_data) {
    const std::vector<int> numbers = whole_numbers(array.values).value_or(std::vector<int>{});
    if (numbers.size() < 2 || numbers[1] < 1 || numbers[1] > 3) continue;
    Group group{numbers[1], numbers[0], array.name, {numbers.begin() + 2, numbers.end()}};
    if (group.tags.empty()) group.tags = {group.number};
    if (group.name == unnamed_group(group.dimension, group.number)) group.name.clear();
    mesh.groups.push_back(std::move(group));
  }
}

std::vector<Field> in_our_order(std::vector<Field> fields) {
  for (Field& field : fields) {
    if (field.components == 6) to_sym3_order(field, kVtkTensor);
  }
  return fields;
}

}  // namespace

std::string unnamed_group(int dimension, int number) {
  return fmt::format("anisotet:group {} of dimension {}", number, dimension);
}

Draft to_draft(Grid grid, const std::string& name, bool is_for_mmg) try {
  if (grid.ends.size() != grid.types.size()) {
    throw InputError(fmt::format("there are {} cell types for {} cells; give one for each",
                                 grid.types.size(), grid.ends.size()));
  }
  require_rows(grid.point_fields, grid.point_count(), "points");
  require_rows(grid.cell_fields, grid.types.size(), "cells");
  if (is_for_mmg || repeats_tags_for_mmg(grid)) take_medit_refs(grid);
  Draft draft;
  add_cells(grid, draft);
  add_points(grid, draft.mesh);
  add_groups(grid, draft.mesh);
  draft.mesh.point_fields = in_our_order(std::move(grid.point_fields));
  draft.mesh.cell_fields = in_our_order(std::move(grid.cell_fields));
  return draft;
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", name, error.what()));
}

}  // namespace anisotet::vtk
