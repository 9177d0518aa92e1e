// Arrays are inline base64: the file stays valid XML, and is written at the speed of the disk.

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <type_traits>
#include <utility>

#include "io/base64.hpp"
#include "io/formats.hpp"
#include "io/owners.hpp"
#include "io/rows.hpp"
#include "io/tensor_order.hpp"
#include "io/text.hpp"
#include "io/vtk/grid.hpp"
#include "io/vtk/pieces.hpp"
#include "mesh/point_tags.hpp"

namespace anisotet {
namespace vtk {
namespace {

std::string xml_escaped(std::string_view name) {
  std::string text;
  for (const char c : to_utf8(name)) {
    if (c == '&' || c == '<' || c == '>' || c == '"') {
      text += fmt::format("&#{};", int{c});
    } else {
      text += c >= 0 && c < ' ' ? ' ' : c;
    }
  }
  return text;
}

template <class T>
constexpr std::string_view kTypeName = std::is_same_v<T, double> ? "Float64"
                                       : sizeof(T) == 8          ? "Int64"
                                       : sizeof(T) == 4          ? "Int32"
                                                                 : "UInt8";

/// A .vtu file, and what a .pvtu file would say of the arrays so far.
struct PieceFile {
  void write(std::string_view bytes) { output.write(bytes); }
  void open(const std::string& group, const std::string& attributes = "") {
    write(fmt::format("<{}{}>\n", group, attributes));
    declared += fmt::format("<P{}{}>\n", group, attributes);
    group_is_open = true;
  }
  void close(const std::string& group) {
    write(fmt::format("</{}>\n", group));
    declared += fmt::format("</P{}>\n", group);
    group_is_open = false;
  }

  OutputFile& output;
  std::string declared{};
  bool group_is_open = false;
  bool is_for_mmg = false;
};

/// An array of `rows` rows, whose number k in row i is value(i, k).
template <class T, class Value>
void write_array(PieceFile& file, std::string_view name, std::size_t rows, int components,
                 const Value& value) {
  const std::string shape =
      components > 1 ? fmt::format(R"( NumberOfComponents="{}")", components) : "";
  const std::size_t row_bytes = components * sizeof(T);
  const auto size = std::bit_cast<std::array<char, 8>>(std::uint64_t{rows * row_bytes});
  std::array<char, 12> header{};
  put_base64({size.data(), size.size()}, header.data());
  file.write(fmt::format(R"(<DataArray type="{}" Name="{}"{} format="binary">{})", kTypeName<T>,
                         xml_escaped(name), shape, std::string_view(header.data(), header.size())));
  if (file.group_is_open)
    file.declared += fmt::format(R"(<PDataArray type="{}" Name="{}"{}/>)"
                                 "\n",
                                 kTypeName<T>, xml_escaped(name), shape);
  // Three rows at a time need no padding between them.
  write_blocks(file.output, (rows + 2) / 3, 4 * row_bytes,
               [&](char* buffer, std::size_t begin, std::size_t end) {
                 std::vector<T> numbers((std::min(3 * end, rows) - 3 * begin) * components);
                 T* next = numbers.data();
                 for (std::size_t i = 3 * begin; i < std::min(3 * end, rows); ++i) {
                   for (int k = 0; k < components; ++k) *next++ = static_cast<T>(value(i, k));
                 }
                 return put_base64(
                     {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(T)},
                     buffer);
               });
  file.write("</DataArray>\n");
}

void write_groups(PieceFile& file, const Mesh& mesh) {
  if (mesh.groups.empty()) return;
  std::string text = "<FieldData>\n";
  for (const Group& group : mesh.groups) {
    std::string numbers = fmt::format("{} {}", group.number, group.dimension);
    if (group.tags != std::vector{group.number}) {
      for (const int tag : group.tags) numbers += fmt::format(" {}", tag);
    }
    text += fmt::format(
        R"(<DataArray type="Int32" Name="{}" NumberOfTuples="{}" format="ascii">{}</DataArray>)"
        "\n",
        xml_escaped(group.name.empty() ? unnamed_group(group.dimension, group.number) : group.name),
        std::ranges::count(numbers, ' ') + 1, numbers);
  }
  file.write(text + "</FieldData>\n");
}

/// The cells are the tetrahedra, then the triangles, then the edges.
struct Cells {
  const Mesh& mesh;
  std::size_t tets, triangles, edges;
  const MidNodes* mid_nodes;

  std::size_t size() const { return tets + triangles + edges; }
  std::size_t each(std::size_t corners) const { return node_count(corners, mid_nodes); }
  std::size_t vertices_before(std::size_t cell) const {
    return each(2) * cell + (each(3) - each(2)) * std::min(cell, tets + triangles) +
           (each(4) - each(3)) * std::min(cell, tets);
  }
  template <std::size_t N>
  Index node_among(const std::vector<std::array<Index, N>>& elements, std::size_t i) const {
    return mid_nodes ? mid_nodes->node(elements[i / each(N)], i % each(N)) : elements[i / N][i % N];
  }
  Index vertex(std::size_t i) const {
    if (i < each(4) * tets) return node_among(mesh.tets, i);
    i -= each(4) * tets;
    if (i < each(3) * triangles) return node_among(mesh.triangles, i);
    return node_among(mesh.edges, i - each(3) * triangles);
  }
  int type(std::size_t cell) const {
    if (cell < tets) return mid_nodes ? kQuadraticTetra : kTetra;
    if (cell < tets + triangles) return mid_nodes ? kQuadraticTriangle : kTriangle;
    return mid_nodes ? kQuadraticEdge : kLine;
  }
  int tag(std::size_t cell) const {
    if (cell < tets) return mesh.regions[cell];
    cell -= tets;
    return cell < triangles ? mesh.triangle_tags[cell] : mesh.edge_tags[cell - triangles];
  }
};

template <class Offset>
void write_offsets(PieceFile& file, const Cells& cells) {
  write_array<Offset>(file, "offsets", cells.size(), 1,
                      [&](std::size_t i, int) { return cells.vertices_before(i + 1); });
}

constexpr std::string_view kFileStart = R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid>
)",
                           kFileEnd = "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";

void start_piece(PieceFile& file, const std::vector<Vec3>& points, std::size_t cells) {
  file.write(
      fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n", points.size(), cells));
  file.open("Points");
  write_array<double>(file, "Points", points.size(), 3, [&](std::size_t i, int k) {
    return k == 0 ? points[i].x : k == 1 ? points[i].y : points[i].z;
  });
  file.close("Points");
}

void write_cells(PieceFile& file, const Cells& cells) {
  file.write("<Cells>\n");
  const std::size_t length = cells.vertices_before(cells.size());
  write_array<Index>(file, "connectivity", length, 1,
                     [&](std::size_t i, int) { return cells.vertex(i); });
  std::in_range<Index>(length) ? write_offsets<Index>(file, cells)
                               : write_offsets<std::int64_t>(file, cells);
  write_array<std::uint8_t>(file, "types", cells.size(), 1,
                            [&](std::size_t i, int) { return cells.type(i); });
  file.write("</Cells>\n");
}

/// Marks lists of positions, each list from its own offset on.
void write_required(
    PieceFile& file, bool in_any_case, std::size_t rows,
    std::initializer_list<std::pair<const std::vector<Index>*, std::size_t>> lists) {
  std::vector<bool> marks(in_any_case ? rows : 0);
  for (const auto& [list, offset] : lists) {
    if (!list->empty()) marks.resize(rows);
    for (const Index i : *list) marks[offset + i] = true;
  }
  if (marks.empty()) return;
  write_array<std::uint8_t>(file, kRequiredArray, rows, 1,
                            [&](std::size_t i, int) { return bool{marks[i]}; });
}

void write_point_data(PieceFile& file, const Mesh& mesh, VtuCells which, const VtuPiece* piece) {
  // ParaView colours by the field that is named here.
  const auto scalar = std::ranges::find(mesh.point_fields, 1, &Field::components);
  file.open("PointData", (scalar == mesh.point_fields.end()
                              ? ""
                              : fmt::format(R"( Scalars="{}")", xml_escaped(scalar->name))) +
                             (piece ? fmt::format(R"( GlobalIds="{}")", kGlobalIdArray) : ""));
  for (const Field& field : mesh.point_fields) {
    write_array<double>(
        file, field.name, mesh.points.size(), field.components,
        [&](std::size_t i, int k) { return listed_value(field, i, k, kVtkTensor); });
  }
  if (has_point_tags(mesh)) {
    write_array<int>(file, kPointTagField, mesh.points.size(), 1,
                     [&](std::size_t i, int) { return mesh.point_tags[i]; });
  }
  if (file.is_for_mmg) {
    write_array<int>(file, kMeditRefArray, mesh.points.size(), 1, [&](std::size_t i, int) {
      return has_point_tags(mesh) ? mesh.point_tags[i] : 0;
    });
  }
  if (which == VtuCells::all)
    write_required(file, piece && piece->marks_points, mesh.points.size(),
                   {{&mesh.required.points, 0}});
  if (piece)
    write_array<Global>(file, kGlobalIdArray, mesh.points.size(), 1,
                        [&](std::size_t i, int) { return piece->numbers[i]; });
  file.close("PointData");
}

void write_cell_data(PieceFile& file, const Cells& cells, VtuCells which, const VtuPiece* piece) {
  const Mesh& mesh = cells.mesh;
  file.open("CellData");
  const auto tag = [&](std::size_t i, int) { return cells.tag(i); };
  write_array<int>(file, kTagArray, cells.size(), 1, tag);
  if (file.is_for_mmg) write_array<int>(file, kMeditRefArray, cells.size(), 1, tag);
  const auto owners = which == VtuCells::all ? owning_tets(mesh) : std::vector<Index>{};
  for (const Field& field : mesh.cell_fields) {
    const std::string name = field.name == kTagArray ? field.name + "_field" : field.name;
    write_array<double>(file, name, cells.size(), field.components, [&](std::size_t i, int k) {
      return listed_value(field, i < cells.tets ? i : owners[i - cells.tets], k, kVtkTensor);
    });
  }
  if (which == VtuCells::all) {
    write_required(file, piece && piece->marks_cells, cells.size(),
                   {{&mesh.required.tets, 0},
                    {&mesh.required.triangles, cells.tets},
                    {&mesh.required.edges, cells.tets + cells.triangles}});
  }
  file.close("CellData");
}

std::string write_grid(PieceFile file, const Mesh& mesh, VtuCells which, const VtuPiece* piece,
                       const MidNodes* mid_nodes = nullptr) {
  const bool all = which == VtuCells::all;
  const Cells cells{mesh, mesh.tets.size(), all ? mesh.triangles.size() : 0,
                    all ? mesh.edges.size() : 0, mid_nodes};
  file.write(kFileStart);
  write_groups(file, mesh);
  start_piece(file, mesh.points, cells.size());
  write_cells(file, cells);
  write_point_data(file, mesh, which, piece);
  write_cell_data(file, cells, which, piece);
  file.write(kFileEnd);
  return file.declared;
}

}  // namespace
}  // namespace vtk

std::string write_vtu(OutputFile& output, const Mesh& mesh, VtuCells which, const VtuPiece* piece,
                      const MidNodes* mid_nodes) {
  return vtk::write_grid({output}, mesh, which, piece, mid_nodes);
}

void write_vtu_for_mmg(OutputFile& output, const Mesh& mesh) {
  vtk::write_grid({.output = output, .is_for_mmg = true}, mesh, VtuCells::all, nullptr);
}

std::string write_nodal_vtu(OutputFile& output, const NodalCells& cells,
                            const std::vector<int>& regions) {
  using vtk::write_array;
  vtk::PieceFile file{output};
  constexpr std::uint8_t kLagrangeTetra = 71;
  const std::size_t each = cells.nodes_each, count = cells.tets.size() / each;
  file.write(vtk::kFileStart);
  vtk::start_piece(file, cells.points, count);
  file.write("<Cells>\n");
  write_array<Index>(file, "connectivity", each * count, 1,
                     [&](std::size_t i, int) { return cells.tets[i]; });
  write_array<std::int64_t>(file, "offsets", count, 1,
                            [&](std::size_t i, int) { return each * (i + 1); });
  write_array<std::uint8_t>(file, "types", count, 1, [&](std::size_t, int) {
    return each == 10 ? std::uint8_t(vtk::kQuadraticTetra) : kLagrangeTetra;
  });
  file.write("</Cells>\n");
  file.open("PointData", R"( Scalars="u")");
  write_array<double>(file, "u", cells.u.size(), 1, [&](std::size_t i, int) { return cells.u[i]; });
  file.close("PointData");
  file.open("CellData");
  write_array<int>(file, vtk::kTagArray, count, 1, [&](std::size_t i, int) { return regions[i]; });
  file.close("CellData");
  file.write(vtk::kFileEnd);
  return file.declared;
}

std::string pvtu_text(const std::string& arrays, const std::vector<std::string>& pieces) {
  std::string text = R"(<?xml version="1.0"?>
<VTKFile type="PUnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<PUnstructuredGrid GhostLevel="0">
)" + arrays;
  for (const std::string& piece : pieces)
    text += fmt::format("<Piece Source=\"{}\"/>\n", vtk::xml_escaped(piece));
  return text + "</PUnstructuredGrid>\n</VTKFile>\n";
}

}  // namespace anisotet
