#include <fmt/core.h>
#include <pugixml.hpp>

#include "core/vec3.hpp"
#include "io/formats.hpp"
#include "io/text.hpp"
#include "io/voxels/voxels.hpp"
#include "io/vtk/grid.hpp"
#include "io/vtk/numbers.hpp"
#include "io/vtk/payload.hpp"
#include "io/vtk/pieces.hpp"

namespace anisotet {
namespace vtk {
namespace {

bool has_value(pugi::xml_node node, const char* attribute, std::string_view value) {
  return equal_ignoring_case(node.attribute(attribute).value(), value);
}

class VtuReader {
 public:
  explicit VtuReader(const Source& file) : file_(file) {}

  std::vector<std::string> piece_files() {
    const pugi::xml_node root = parse_xml();
    std::vector<std::string> names;
    for (const pugi::xml_node piece : body_of(root, "PUnstructuredGrid").children("Piece")) {
      names.emplace_back(piece.attribute("Source").value());
      if (names.back().empty()) at(piece).fail("this Piece has no Source; name its .vtu file");
    }
    return names;
  }

  /// Values at points stand for the voxels around those.
  Voxels image() {
    const pugi::xml_node root = parse_xml(), body = root.child("ImageData"),
                         piece = body.child("Piece");
    if (!piece || piece.next_sibling("Piece"))
      at(root).fail("it is not one piece of ImageData; save the whole image as one");
    const std::vector<double> extent = attribute(piece, "Extent", {0, -1, 0, -1, 0, -1}),
                              origin = attribute(body, "Origin", {0, 0, 0}),
                              spacing = attribute(body, "Spacing", {1, 1, 1}),
                              rows = attribute(body, "Direction", {1, 0, 0, 0, 1, 0, 0, 0, 1});
    const bool has_cells = !piece.child("CellData").child("DataArray").empty();
    const pugi::xml_node data = piece.child(has_cells ? "CellData" : "PointData");
    Voxels voxels;
    voxels.name = file_.name;
    voxels.origin = {origin[0], origin[1], origin[2]};
    std::array<double, 3> counts{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double length = extent[2 * axis + 1] - extent[2 * axis];
      counts[axis] = has_cells && length != 0 ? length : length + 1;
      voxels.steps[axis] = spacing[axis] * Vec3{rows[axis], rows[3 + axis], rows[6 + axis]};
      voxels.origin += (extent[2 * axis] - (has_cells ? 0 : 0.5)) * voxels.steps[axis];
    }
    voxels.counts = checked_counts(counts, 1, kInfinity, file_.name);
    voxels.fields = fields(data, voxels.size());
    const auto type = number_type(data.child("DataArray").attribute("type").value());
    const auto fits = [&](const Field& own) {
      return own.values.size() == voxels.size() * own.components;
    };
    if (voxels.fields.empty() || !std::ranges::all_of(voxels.fields, fits))
      at(piece).fail("it has no array, or one that does not fit its Extent; write it again");
    voxels.has_whole_numbers = type && type->kind != NumberType::Kind::real;
    voxels.components = "xx yy zz xy yz xz";
    return voxels;
  }

  std::vector<Grid> pieces() {
    const pugi::xml_node root = parse_xml();
    const pugi::xml_node body = body_of(root, "UnstructuredGrid");
    std::vector<Grid> grids;
    for (const pugi::xml_node piece : body.children("Piece")) {
      if (piece.attribute("NumberOfCells").as_ullong() > 0) grids.push_back(read_piece(piece));
    }
    if (!grids.empty()) grids[0].field_data = fields(body.child("FieldData"), 0);
    return grids;
  }

 private:
  std::vector<double> attribute(pugi::xml_node node, const char* name,
                                std::vector<double> usual) const {
    if (!node.attribute(name)) return usual;
    Scanner in(node.attribute(name).value(), fmt::format("{}, in {}", file_.name, name));
    for (double& value : usual) value = in.text_real();
    return usual;
  }

  pugi::xml_node body_of(pugi::xml_node root, const char* type) const {
    if (const pugi::xml_node body = root.child(type)) return body;
    at(root).fail(fmt::format("the data set is '{}'; an {} of tetrahedra is needed",
                              excerpt(root.attribute("type").value()), type));
  }

  /// Appended data is not XML, so the parser sees the file only up to it.
  pugi::xml_node parse_xml() {
    const std::string_view bytes = file_.bytes;
    const std::size_t tag = bytes.find("<AppendedData"), mark = bytes.find('_', tag);
    std::string head;
    if (mark != bytes.npos) {
      appended_ = bytes.substr(mark + 1);
      head = std::string(bytes.substr(0, mark)) + "</AppendedData></VTKFile>";
    }
    const std::string_view xml = head.empty() ? bytes : head;
    const auto result = document_.load_buffer(
        xml.data(), xml.size(), pugi::parse_escapes | pugi::parse_cdata, pugi::encoding_utf8);
    if (!result) {
      at(result.offset)
          .fail(fmt::format("this is not well-formed XML ({}); the file is truncated, "
                            "damaged or of another format",
                            lower_case(result.description())));
    }
    const pugi::xml_node root = document_.child("VTKFile");
    if (!root) at(0).fail("there is no VTKFile element; check that the extension fits the format");
    storage_.big_endian = has_value(root, "byte_order", "BigEndian");
    storage_.header_bytes = has_value(root, "header_type", "UInt64") ? 8 : 4;
    storage_.compressor = root.attribute("compressor").value();
    raw_appended_ = has_value(root.child("AppendedData"), "encoding", "raw");
    return root;
  }

  /// A scanner over `size` bytes from an offset of the file.
  Scanner at(std::ptrdiff_t offset, std::size_t size = 0) const {
    const std::size_t begin = std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(file_.bytes));
    Scanner in(file_.bytes.substr(0, begin + size), file_.name);
    in.seek(begin);
    return in;
  }
  Scanner at(pugi::xml_node node) const { return at(node.offset_debug()); }

  Grid read_piece(pugi::xml_node piece) const {
    const std::uint64_t points = piece.attribute("NumberOfPoints").as_ullong();
    const std::uint64_t cells = piece.attribute("NumberOfCells").as_ullong();
    const auto cell_array = [&](const char* name) {
      const auto array = piece.child("Cells").find_child_by_attribute("DataArray", "Name", name);
      if (!array) at(piece).fail(fmt::format("this Piece has no '{}' among its Cells", name));
      return array;
    };
    const pugi::xml_node coordinates = piece.child("Points").child("DataArray");
    if (coordinates.attribute("NumberOfComponents").as_int() != 3) {
      at(piece).fail("this Piece has no Points with three components; a 3D mesh is needed");
    }
    Grid grid;
    grid.connectivity = numbers<Index>(cell_array("connectivity"));
    grid.ends = counted<std::int64_t>(cell_array("offsets"), cells, 1);
    grid.types = counted<std::uint8_t>(cell_array("types"), cells, 1);
    grid.coordinates = counted<double>(coordinates, points, 3);
    grid.point_fields = fields(piece.child("PointData"), points);
    grid.cell_fields = fields(piece.child("CellData"), cells);
    const std::string ids = to_utf8(piece.child("PointData").attribute("GlobalIds").value());
    const auto found = std::ranges::find(grid.point_fields, ids, &Field::name);
    grid.has_our_numbers = ids == kGlobalIdArray;
    if (!ids.empty() && !grid.has_our_numbers && found != grid.point_fields.end()) {
      grid.point_fields.push_back({std::string(kGlobalIdArray), found->components, found->values});
    }
    return grid;
  }

  std::vector<Field> fields(pugi::xml_node parent, std::uint64_t rows) const {
    std::vector<Field> found;
    for (const pugi::xml_node array : parent.children("DataArray")) {
      const auto type = number_type(array.attribute("type").value());
      if (!type) continue;
      const int components = std::max(array.attribute("NumberOfComponents").as_int(), 1);
      found.push_back(
          {to_utf8(array.attribute("Name").value()), components, numbers<double>(array)});
      // The last byte is filled up.
      std::vector<double>& values = found.back().values;
      if (type->kind == NumberType::Kind::bit && values.size() > rows * components) {
        values.resize(rows * components);
      }
    }
    return found;
  }

  static std::string label(pugi::xml_node array) {
    return fmt::format("the array '{}'",
                       excerpt(array.attribute("Name").as_string(array.parent().name())));
  }

  template <class T>
  std::vector<T> counted(pugi::xml_node array, std::uint64_t rows, std::size_t width) const {
    std::vector<T> values = numbers<T>(array);
    if (values.size() / width != rows || values.size() % width != 0) {
      at(array).fail(
          fmt::format("{} has {} numbers, but its Piece has the count {} and needs {} "
                      "for each; the file is truncated or the count is wrong",
                      label(array), values.size(), rows, width));
    }
    return values;
  }

  template <class T>
  std::vector<T> numbers(pugi::xml_node array) const {
    std::vector<T> values;
    if (has_value(array, "format", "binary") || has_value(array, "format", "appended")) {
      read_binary(array, values);
      return values;
    }
    for (const pugi::xml_node text : array.children()) {
      if (text.type() == pugi::node_element) continue;
      Scanner in = at(text.offset_debug(), std::strlen(text.value()));
      in.section = label(array);
      while (in.more_text()) append_text(in, values);
    }
    return values;
  }

  template <class T>
  void read_binary(pugi::xml_node array, std::vector<T>& values) const {
    Scanner place = at(array);
    place.section = label(array);
    const auto type = number_type(array.attribute("type").value());
    if (!type) place.fail(place.section + " is not of a number type");
    const bool appended = has_value(array, "format", "appended");
    const std::size_t offset =
        std::min<std::size_t>(array.attribute("offset").as_ullong(), appended_.size());
    read_payload(
        appended ? appended_.substr(offset) : array.text().get(), !appended || !raw_appended_,
        storage_, place, [&](std::size_t bytes) { values.reserve(bytes / type->bytes); },
        [&](std::string_view bytes) { append_binary(bytes, *type, storage_.big_endian, values); });
  }

  const Source& file_;
  pugi::xml_document document_;
  Storage storage_;
  std::string_view appended_;
  bool raw_appended_ = false;
};

}  // namespace
}  // namespace vtk

std::vector<Draft> parse_vtu_pieces(const Source& file) {
  // The XML is freed before the meshes are made.
  std::vector<vtk::Grid> grids = vtk::VtuReader(file).pieces();
  std::vector<Draft> drafts;
  drafts.reserve(grids.size());
  for (vtk::Grid& grid : grids) {
    const std::string piece = grids.size() > 1 ? fmt::format(", piece {}", drafts.size() + 1) : "";
    const bool has_our_numbers = grid.has_our_numbers;
    drafts.emplace_back(vtk::to_draft(std::move(grid), file.name + piece, file.is_for_mmg))
        .has_our_numbers = has_our_numbers;
  }
  return drafts;
}

Draft parse_vtu(const Source& file) { return vtk::join_pieces(parse_vtu_pieces(file)); }

Voxels parse_vti(const Source& file) { return vtk::VtuReader(file).image(); }

std::vector<std::string> parse_pvtu(const Source& file) {
  return vtk::VtuReader(file).piece_files();
}

}  // namespace anisotet
