#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "io/formats.hpp"
#include "io/medit/keywords.hpp"
#include "io/rows.hpp"
#include "io/tensor_order.hpp"
#include "mesh/elements.hpp"
#include "mesh/point_tags.hpp"

namespace anisotet {
namespace medit {
namespace {

/// The rows of a list that one rank writes.
class OwnRows {
 public:
  explicit OwnRows(std::size_t count) : count_(count) {}
  explicit OwnRows(std::vector<Index> chosen) : count_(chosen.size()), chosen_(std::move(chosen)) {}

  std::size_t size() const { return count_; }
  std::size_t operator[](std::size_t i) const { return chosen_.empty() ? i : chosen_[i]; }
  /// Where a row of the list is among them, or kNone.
  Index find(Index row) const {
    if (chosen_.empty()) return std::size_t(row) < count_ ? row : kNone;
    const auto found = std::ranges::lower_bound(chosen_, row);
    return found != chosen_.end() && *found == row ? Index(found - chosen_.begin()) : kNone;
  }

 private:
  std::size_t count_;
  std::vector<Index> chosen_;
};

OwnRows own_vertices(const Mesh& mesh, std::size_t count) {
  if (!mesh.share) return OwnRows(count);
  return OwnRows(parallel_select(count, [&](std::size_t v) { return vertex_halo(mesh).owns(v); }));
}

class Writer {
 public:
  /// Binary version 2 is the one that most programs read. Version 3 has room beyond 2 GB, and
  /// version 4 for integers of 64 bits.
  Writer(OutputFile& file, bool binary, std::size_t own_bytes, bool wide)
      : file_(file),
        team_(file.team()),
        binary_(binary),
        wide_(wide),
        far_(team_.sum(own_bytes) > std::numeric_limits<int>::max() - 4096U || wide) {
    if (binary_) {
      put(1);
      put(wide_ ? 4 : far_ ? 3 : 2);
      open(kDimension, sizeof(int));
      put(3);
    } else {
      write("MeshVersionFormatted 2\n\nDimension 3\n");
    }
  }

  /// A section of the ranks' rows, each of so many reals and integers, after the numbers of
  /// `header`.
  template <class Row>
  void section(const Keyword& keyword, const OwnRows& own, std::size_t reals, std::size_t integers,
               const Row& row, const std::vector<int>& header = {}) {
    const std::size_t count = team_.sum(own.size());
    if (count == 0) return;
    open(keyword, sizeof(int) * header.size() + (wide_ ? 8 : 4) * (1 + count * integers) +
                      8 * count * reals);
    const std::size_t leader = team_.leads();
    write_rows(file_, binary_, leader, 1,
               [&](RowWriter& out, std::size_t) { integer(out, Global(count)); });
    write_rows(file_, binary_, header.empty() ? 0 : leader, header.size() + 1,
               [&](RowWriter& out, std::size_t) {
                 for (const int number : header) out.put(number);
               });
    write_rows(file_, binary_, own.size(), reals + integers,
               [&](RowWriter& out, std::size_t i) { row(out, own[i]); });
    file_.take_turns();
  }

  /// `numbers` are those of the vertices, unless there is one rank.
  template <std::size_t N>
  void elements(const Keyword& keyword, const OwnRows& own,
                const std::vector<std::array<Index, N>>& vertices, const std::vector<int>& tags,
                const std::vector<Global>& numbers) {
    section(keyword, own, 0, N + 1, [&](RowWriter& row, std::size_t i) {
      for (const Index v : vertices[i]) integer(row, 1 + (numbers.empty() ? v : numbers[v]));
      integer(row, tags[i]);
    });
  }

  void positions(const Keyword& keyword, const OwnRows& among, const std::vector<Index>& items) {
    const Global first = team_.before(among.size());
    const OwnRows own(parallel_select(
        items.size(), [&](std::size_t i) { return among.find(items[i]) != kNone; }));
    section(keyword, own, 0, 1,
            [&](RowWriter& row, std::size_t i) { integer(row, first + among.find(items[i]) + 1); });
  }

  void integer(RowWriter& row, Global value) const { row.put_integer(value, wide_); }

  void end() {
    if (!binary_) return open(kEnd, 0);
    put(kEnd.code);
    put_position(0);
  }

 private:
  void write(std::string_view bytes) {
    if (team_.leads()) file_.write(bytes);
  }
  template <class T>
  void put(T value) {
    write({reinterpret_cast<const char*>(&value), sizeof value});
  }
  void put_position(std::size_t position) {
    far_ ? put<std::uint64_t>(position) : put<std::uint32_t>(position);
  }

  void open(const Keyword& keyword, std::size_t bytes) {
    if (!binary_) return write(fmt::format("\n{}\n", keyword.name));
    put(keyword.code);
    put_position(file_.size() + (far_ ? 8 : 4) + bytes);
  }

  OutputFile& file_;
  Team& team_;
  bool binary_, wide_, far_;
};

void write_fields(Writer& out, const Keyword& keyword, const OwnRows& own,
                  const std::vector<Field>& fields) {
  if (fields.empty()) return;
  std::vector<int> header{0};
  std::size_t width = 0;
  for (const Field& field : fields) {
    const auto type = std::ranges::find(kComponentsOfType, field.components);
    if (type == kComponentsOfType.end()) {
      header.insert(header.end(), field.components, 1);  // As that many scalars.
    } else {
      header.push_back(static_cast<int>(type - kComponentsOfType.begin()));
    }
    width += field.components;
  }
  header[0] = static_cast<int>(header.size() - 1);
  const auto put_row = [&](RowWriter& row, std::size_t i) {
    for (const Field& field : fields) {
      for (int k = 0; k < field.components; ++k) row.put(listed_value(field, i, k, kMeditTensor));
    }
  };
  out.section(keyword, own, width, 0, put_row, header);
}

}  // namespace
}  // namespace medit

std::vector<std::string> write_medit(OutputFile& file, bool binary, const Mesh& mesh,
                                     std::size_t most_in_32_bits) {
  using namespace medit;
  const std::vector<Index> own_edges = own_cells(mesh, mesh.edges);
  const OwnRows vertices = own_vertices(mesh, mesh.points.size()), tets(own_tets(mesh)),
                triangles(own_cells(mesh, mesh.triangles)), edges(own_edges);
  const std::vector<Global> numbers =
      vertex_halo(mesh).numbers(mesh.share ? mesh.points.size() : 0);
  const std::size_t elements = tets.size() + triangles.size() + edges.size();
  Writer out(file, binary, 32 * vertices.size() + 24 * elements,
             file.team().sum(elements + vertices.size()) > most_in_32_bits);
  out.section(kVertices, vertices, 3, 1, [&](RowWriter& row, std::size_t i) {
    row.put(mesh.points[i]);
    out.integer(row, has_point_tags(mesh) ? mesh.point_tags[i] : 0);
  });
  out.elements(kEdges, edges, mesh.edges, mesh.edge_tags, numbers);
  out.elements(kTriangles, triangles, mesh.triangles, mesh.triangle_tags, numbers);
  out.elements(kTetrahedra, tets, mesh.tets, mesh.regions, numbers);
  out.positions(kRidges, edges, own_edges);
  out.positions(kRequiredVertices, vertices, mesh.required.points);
  out.positions(kRequiredEdges, edges, mesh.required.edges);
  out.positions(kRequiredTriangles, triangles, mesh.required.triangles);
  out.positions(kRequiredTetrahedra, tets, mesh.required.tets);
  out.end();

  const auto overlaps = [](const Group& group) { return group.tags != std::vector{group.number}; };
  if (std::ranges::none_of(mesh.groups, overlaps)) return {};
  return {
      "Medit gives an element one number, so groups that overlap are lost; .msh and .vtu keep "
      "them"};
}

void write_sol(OutputFile& file, bool binary, const Mesh& on, const std::vector<Field>& at_points,
               const std::vector<Field>& at_tets) {
  using namespace medit;
  std::size_t bytes = 0;
  for (const auto* fields : {&at_points, &at_tets}) {
    for (const Field& field : *fields) bytes += 8 * (field.values.size() + field.components);
  }
  const std::size_t points =
      at_points.empty() ? 0 : at_points[0].values.size() / at_points[0].components;
  Writer out(file, binary, bytes, !std::in_range<int>(element_count(on)));
  write_fields(out, kSolAtVertices, own_vertices(on, points), at_points);
  write_fields(out, kSolAtTetrahedra, OwnRows(own_tets(on)), at_tets);
  out.end();
}

}  // namespace anisotet
