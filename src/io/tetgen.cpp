#include <fmt/core.h>

#include "io/formats.hpp"
#include "io/numbering.hpp"
#include "io/scanner.hpp"

namespace anisotet {
namespace tetgen {
namespace {

/// The numbers after the first of a header line may be left out.
std::int64_t optional_integer(Scanner& in, std::int64_t otherwise) {
  return in.more_in_line() ? in.integer() : otherwise;
}

/// `count` fields for the attributes that follow each of `rows` rows.
std::vector<Field> attribute_fields(const Scanner& in, std::int64_t count, std::size_t rows) {
  std::vector<Field> fields(in.plausible(count, rows));
  for (std::size_t k = 0; k < fields.size(); ++k)
    fields[k].name = fmt::format("attribute{}", k + 1);
  return fields;
}

/// A row is one line, so a short one must not borrow from the next.
Scanner& in_row(Scanner& in) {
  if (in.more_in_line()) return in;
  if (in.rest().empty()) in.fail_at_end();
  in.fail(fmt::format("this line of {} has too few numbers for the file's header", in.section));
}

void require_end(Scanner& in) {
  if (!in.more_text()) return;
  in.fail(fmt::format("{} have more rows than the header's count; correct the count", in.section));
}

Numbering read_nodes(const Source& file, Mesh& mesh) {
  Scanner in(file.bytes, file.name);
  in.section = "the nodes";
  std::vector<std::int64_t> numbers(in.plausible(in.integer(), 3));
  if (const std::int64_t dimension = optional_integer(in, 3); dimension != 3) {
    in.fail(fmt::format("the nodes are of dimension {}; a 3D mesh is needed", dimension));
  }
  mesh.point_fields = attribute_fields(in, optional_integer(in, 0), numbers.size());
  in.line();
  for (std::int64_t& number : numbers) {
    number = in.integer();
    mesh.points.push_back(in_row(in).point());
    for (Field& field : mesh.point_fields) field.values.push_back(in_row(in).real());
    in.line();
  }
  require_end(in);
  return number_nodes(numbers, in);
}

Tet read_corners(Scanner& in, const Numbering& nodes, const ElementKind& kind) {
  in.integer();
  Tet corners{};
  for (int k = 0; k < kind.nodes; ++k) {
    const Index vertex = find_node(nodes, in_row(in).integer(), in);
    if (k < kind.corners()) corners[k] = vertex;
  }
  return corners;
}

/// TetGen's -A puts the region last among the attributes.
void take_regions(Mesh& mesh) {
  if (mesh.cell_fields.empty()) return;
  if (const auto tags = whole_numbers(mesh.cell_fields.back().values)) {
    mesh.regions = *tags;
    mesh.cell_fields.pop_back();
  }
}

void read_tets(const Source& file, const Numbering& nodes, Draft& draft) {
  Scanner in(file.bytes, file.name);
  in.section = "the tetrahedra";
  const std::size_t count = in.plausible(in.integer(), 4);
  const ElementKind kind{0, 3, in.narrow(optional_integer(in, 4))};
  if (kind.nodes != 4 && kind.nodes != 10) {
    in.fail(
        fmt::format("the elements have {} nodes; tetrahedra of 4 or 10 are needed", kind.nodes));
  }
  draft.mesh.cell_fields = attribute_fields(in, optional_integer(in, 0), count);
  in.line();
  for (std::size_t i = 0; i < count; ++i) {
    draft.add(kind, kind.nodes, read_corners(in, nodes, kind), 0);
    for (Field& field : draft.mesh.cell_fields) field.values.push_back(in_row(in).real());
    in.line();
  }
  require_end(in);
  take_regions(draft.mesh);
}

/// The faces or edges that have a marker other than zero.
void read_marked(const Source& file, const Numbering& nodes, const ElementKind& kind,
                 Draft& draft) {
  Scanner in(file.bytes, file.name);
  if (!in.more_text()) return;
  in.section = kind.dimension == 2 ? "the faces" : "the edges";
  const std::size_t count = in.plausible(in.integer(), 1 + kind.nodes);
  if (optional_integer(in, 0) == 0) return;
  in.line();
  for (std::size_t i = 0; i < count; ++i) {
    const Tet corners = read_corners(in, nodes, kind);
    if (const int marker = in_row(in).tag()) draft.add(kind, kind.nodes, corners, marker);
    in.line();
  }
  require_end(in);
}

}  // namespace
}  // namespace tetgen

Draft parse_tetgen(const Source& nodes, const Source& tets, const Source& faces,
                   const Source& edges) {
  Draft draft;
  const Numbering numbering = tetgen::read_nodes(nodes, draft.mesh);
  tetgen::read_tets(tets, numbering, draft);
  tetgen::read_marked(faces, numbering, {0, 2, draft.high_order ? 6 : 3}, draft);
  tetgen::read_marked(edges, numbering, {0, 1, draft.high_order ? 3 : 2}, draft);
  return draft;
}

}  // namespace anisotet
