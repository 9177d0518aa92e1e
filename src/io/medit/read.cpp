#include <fmt/core.h>

#include <limits>
#include <utility>

#include "core/memory.hpp"
#include "io/medit/sections.hpp"
#include "io/tensor_order.hpp"

namespace anisotet {
namespace medit {
namespace {

struct ElementSection {
  std::string_view name;
  ElementKind kind;
};

constexpr std::array<ElementSection, 22> kElementSections{{
    {kEdges.name, {kEdges.code, 1, 2}},
    {"EdgesP2", {25, 1, 3}},
    {"EdgesP3", {92, 1, 4}},
    {"EdgesP4", {93, 1, 5}},
    {kTriangles.name, {kTriangles.code, 2, 3}},
    {"TrianglesP2", {24, 2, 6}},
    {"TrianglesP3", {90, 2, 10}},
    {"TrianglesP4", {91, 2, 15}},
    {kTetrahedra.name, {kTetrahedra.code, 3, 4}},
    {"TetrahedraP2", {30, 3, 10}},
    {"TetrahedraP3", {96, 3, 20}},
    {"TetrahedraP4", {97, 3, 35}},
    {"Quadrilaterals", {7, 2, 4, "quadrilaterals"}},
    {"QuadrilateralsQ2", {27, 2, 9, "quadrilaterals"}},
    {"Prisms", {9, 3, 6, "prisms"}},
    {"Pentahedra", {9, 3, 6, "prisms"}},
    {"PrismsP2", {86, 3, 18, "prisms"}},
    {"Hexahedra", {10, 3, 8, "hexahedra"}},
    {"Hexaedra", {10, 3, 8, "hexahedra"}},
    {"HexahedraQ2", {33, 3, 27, "hexahedra"}},
    {"Pyramids", {49, 3, 5, "pyramids"}},
    {"PyramidsP2", {87, 3, 14, "pyramids"}},
}};

/// A position among `count` items. A count of zero is not known yet.
Index read_position(Scanner& in, int bytes, std::size_t count) {
  return Index(
      read_number(in, bytes, count > 0 ? Global(count) : std::numeric_limits<Index>::max()));
}

void read_elements(Sections& file, const ElementKind& kind, Draft& draft) {
  const std::size_t count = file.count(kind.nodes + 1);
  if (count > 0 && kind.is_unusable_volume()) file.in.fail(only_tetrahedra(kind));
  std::vector<Tet> corners;
  std::vector<int> tags;
  allocate(corners, count);
  allocate(tags, count);
  const std::vector<Vec3>& points = draft.mesh.points;
  std::vector<std::array<Vec3, 10>> quadratic(
      kind.dimension == 3 && kind.nodes == 10 && !points.empty() ? count : 0);
  file.in.rows(count, [&](Scanner& in, std::size_t i) {
    for (int k = 0; k < kind.nodes; ++k) {
      const Index vertex = read_position(in, file.integer_bytes, points.size());
      if (k < kind.corners()) corners[i][k] = vertex;
      if (!quadratic.empty()) quadratic[i][k] = points[vertex];
    }
    tags[i] = in.tag(file.integer_bytes);
  });
  for (const auto& places : quadratic) draft.add_mid_nodes(places, kUsualMidNodes);
  if (kind.code == kTetrahedra.code && draft.mesh.tets.empty()) {
    draft.mesh.tets = std::move(corners);
    draft.mesh.regions = std::move(tags);
    return;
  }
  for (std::size_t i = 0; i < count; ++i) draft.add(kind, kind.nodes, corners[i], tags[i]);
}

void read_positions(Sections& file, std::size_t limit, std::vector<Index>& positions) {
  for (std::size_t i = file.count(1); i > 0; --i)
    positions.push_back(read_position(file.in, file.integer_bytes, limit));
}

void read_mesh_section(Sections& file, Draft& draft) {
  Mesh& mesh = draft.mesh;
  if (file.is(kVertices)) {
    if (!mesh.points.empty()) file.in.fail("a second Vertices section; a file holds one mesh");
    file.read_vertices(mesh);
  } else if (file.is(kCorners) || file.is(kRequiredVertices)) {
    read_positions(file, mesh.points.size(), mesh.required.points);
  } else if (file.is(kRequiredEdges)) {
    read_positions(file, mesh.edges.size(), mesh.required.edges);
  } else if (file.is(kRequiredTriangles)) {
    read_positions(file, mesh.triangles.size(), mesh.required.triangles);
  } else if (file.is(kRequiredTetrahedra)) {
    read_positions(file, mesh.tets.size(), mesh.required.tets);
  } else {
    for (const auto& [name, kind] : kElementSections) {
      if (file.is({name, kind.code})) return read_elements(file, kind, draft);
    }
  }
}

/// `earlier` fields have been read from the file before these.
std::vector<Field> read_fields(Sections& file, std::size_t earlier) {
  Scanner& in = file.in;
  const std::int64_t declared = in.integer(file.integer_bytes);
  std::vector<Field> fields(in.plausible(in.integer(), 1));
  std::size_t width = 0;
  for (Field& field : fields) {
    const std::int64_t type = in.integer();
    if (type < 1 || type >= std::ssize(kComponentsOfType)) {
      in.fail(
          fmt::format("the field type {} is unknown; use 1 (scalar), 2 (vector), 3 (symmetric "
                      "tensor) or 4 (full tensor)",
                      type));
    }
    field.name = fmt::format("sol{}", ++earlier);
    field.components = kComponentsOfType[type];
    width += field.components;
  }
  const Sections::Slice slice = file.slice(declared, width);
  for (Field& field : fields) allocate(field.values, slice.count * field.components);
  if (width == 0) return fields;
  file.rows(slice, width, 0, [&](Scanner& row, std::size_t i) {
    for (Field& field : fields) {
      for (int k = 0; k < field.components; ++k)
        field.values[i * field.components + k] = row.real(file.real_bytes);
    }
  });
  for (Field& field : fields) {
    if (field.components == 6) to_sym3_order(field, kMeditTensor);
  }
  return fields;
}

}  // namespace
}  // namespace medit

bool medit::holds_elements(Sections& file) {
  return std::ranges::any_of(kElementSections, [&](const ElementSection& section) {
    return file.is({section.name, section.kind.code});
  });
}

Draft parse_medit(const Source& file) {
  medit::Sections sections(file);
  Draft draft;
  while (sections.next()) medit::read_mesh_section(sections, draft);
  if (!sections.ended()) {
    draft.warnings.emplace_back("there is no End keyword; check that the file is not truncated");
  }
  return draft;
}

SolFields parse_sol(const Source& file) {
  medit::Sections sections(file);
  SolFields fields;
  while (sections.next()) {
    const bool at_points = sections.is(medit::kSolAtVertices);
    if (!at_points && !sections.is(medit::kSolAtTetrahedra)) continue;
    const std::size_t earlier = fields.at_points.size() + fields.at_tets.size();
    for (Field& field : medit::read_fields(sections, earlier)) {
      (at_points ? fields.at_points : fields.at_tets).push_back(std::move(field));
    }
  }
  return fields;
}

}  // namespace anisotet
