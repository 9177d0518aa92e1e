#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "io/formats.hpp"
#include "io/medit/keywords.hpp"
#include "io/rows.hpp"
#include "io/tensor_order.hpp"
#include "mesh/point_tags.hpp"

namespace anisotet {
namespace medit {
namespace {

class Writer {
 public:
  /// Binary version 2 is the one that most programs read; version 3 has room beyond 2 GB.
  Writer(OutputFile& file, bool binary, std::size_t most_bytes)
      : file_(file), binary_(binary), wide_(most_bytes > std::numeric_limits<int>::max() - 4096U) {
    if (binary_) {
      put(1);
      put(wide_ ? 3 : 2);
      open(kDimension, sizeof(int));
      put(3);
    } else {
      file_.write("MeshVersionFormatted 2\n\nDimension 3\n");
    }
  }

  /// A section of `count` rows, each of so many reals and integers, after the numbers of `header`.
  template <class Row>
  void section(const Keyword& keyword, std::size_t count, std::size_t reals, std::size_t integers,
               const Row& row, const std::vector<int>& header = {}) {
    if (count == 0) return;
    open(keyword, sizeof(int) * (1 + header.size() + count * integers) + 8 * count * reals);
    list({static_cast<int>(count)});
    if (!header.empty()) list(header);
    write_rows(file_, binary_, count, reals + integers, row);
  }

  template <std::size_t N>
  void elements(const Keyword& keyword, const std::vector<std::array<Index, N>>& vertices,
                const std::vector<int>& tags) {
    section(keyword, vertices.size(), 0, N + 1, [&](RowWriter& row, std::size_t i) {
      row.put_from_one(vertices[i]);
      row.put(tags[i]);
    });
  }

  void positions(const Keyword& keyword, const std::vector<Index>& items) {
    section(keyword, items.size(), 0, 1,
            [&](RowWriter& row, std::size_t i) { row.put(items[i] + 1); });
  }

  void end() {
    if (!binary_) return open(kEnd, 0);
    put(kEnd.code);
    put_position(0);
  }

 private:
  template <class T>
  void put(T value) {
    file_.write({reinterpret_cast<const char*>(&value), sizeof value});
  }
  void put_position(std::size_t position) {
    wide_ ? put<std::uint64_t>(position) : put<std::uint32_t>(position);
  }
  void list(const std::vector<int>& numbers) {
    write_rows(file_, binary_, 1, numbers.size(), [&](RowWriter& row, std::size_t) {
      for (const int number : numbers) row.put(number);
    });
  }
  void open(const Keyword& keyword, std::size_t bytes) {
    if (!binary_) return file_.write(fmt::format("\n{}\n", keyword.name));
    put(keyword.code);
    put_position(file_.size() + (wide_ ? 8 : 4) + bytes);
  }

  OutputFile& file_;
  bool binary_, wide_;
};

void write_fields(Writer& out, const Keyword& keyword, const std::vector<Field>& fields) {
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
  out.section(keyword, fields[0].values.size() / fields[0].components, width, 0, put_row, header);
}

}  // namespace
}  // namespace medit

std::vector<std::string> write_medit(OutputFile& file, bool binary, const Mesh& mesh) {
  using namespace medit;
  const std::size_t elements = mesh.tets.size() + mesh.triangles.size() + mesh.edges.size();
  Writer out(file, binary, 32 * mesh.points.size() + 24 * elements);
  out.section(kVertices, mesh.points.size(), 3, 1, [&](RowWriter& row, std::size_t i) {
    row.put(mesh.points[i]);
    row.put(has_point_tags(mesh) ? mesh.point_tags[i] : 0);
  });
  out.elements(kEdges, mesh.edges, mesh.edge_tags);
  out.elements(kTriangles, mesh.triangles, mesh.triangle_tags);
  out.elements(kTetrahedra, mesh.tets, mesh.regions);
  out.section(kRidges, mesh.edges.size(), 0, 1,
              [](RowWriter& row, std::size_t i) { row.put(static_cast<int>(i + 1)); });
  out.positions(kRequiredVertices, mesh.required.points);
  out.positions(kRequiredEdges, mesh.required.edges);
  out.positions(kRequiredTriangles, mesh.required.triangles);
  out.positions(kRequiredTetrahedra, mesh.required.tets);
  out.end();

  const auto overlaps = [](const Group& group) { return group.tags != std::vector{group.number}; };
  if (std::ranges::none_of(mesh.groups, overlaps)) return {};
  return {
      "Medit gives an element one number, so groups that overlap are lost; .msh and .vtu keep "
      "them"};
}

void write_sol(OutputFile& file, bool binary, const std::vector<Field>& at_points,
               const std::vector<Field>& at_tets) {
  std::size_t bytes = 0;
  for (const auto* fields : {&at_points, &at_tets}) {
    for (const Field& field : *fields) bytes += 8 * (field.values.size() + field.components);
  }
  medit::Writer out(file, binary, bytes);
  medit::write_fields(out, medit::kSolAtVertices, at_points);
  medit::write_fields(out, medit::kSolAtTetrahedra, at_tets);
  out.end();
}

}  // namespace anisotet
