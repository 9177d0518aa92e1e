#include <fmt/core.h>
#include <pugixml.hpp>

#include "io/formats.hpp"
#include "io/text.hpp"
#include "io/vtk/grid.hpp"
#include "io/vtk/numbers.hpp"
#include "io/vtk/payload.hpp"

namespace anisotet {
namespace vtk {
namespace {

bool has_value(pugi::xml_node node, const char* attribute, std::string_view value) {
  return equal_ignoring_case(node.attribute(attribute).value(), value);
}

template <class T>
void append(std::vector<T>& to, std::vector<T> more) {
  if (to.empty()) return to.swap(more);
  to.insert(to.end(), more.begin(), more.end());
}

/// The arrays of a later piece continue those of the same name.
void append_fields(std::vector<Field>& fields, std::vector<Field> more, bool first_piece) {
  if (first_piece) return fields.swap(more);
  for (Field& field : more) {
    const auto known = std::ranges::find(fields, field.name, &Field::name);
    if (known != fields.end()) append(known->values, std::move(field.values));
  }
}

class VtuReader {
 public:
  explicit VtuReader(const Source& file) : file_(file) {}

  Grid read() {
    const pugi::xml_node root = parse_xml();
    storage_.big_endian = has_value(root, "byte_order", "BigEndian");
    storage_.header_bytes = has_value(root, "header_type", "UInt64") ? 8 : 4;
    storage_.compressed = !has_value(root, "compressor", "");
    const pugi::xml_node body = root.child("UnstructuredGrid");
    if (!body) {
      at(root).fail(fmt::format("the data set is '{}'; an UnstructuredGrid of tetrahedra is needed",
                                excerpt(root.attribute("type").value())));
    }
    Grid grid;
    grid.field_data = fields(body.child("FieldData"));
    for (const pugi::xml_node piece : body.children("Piece")) add_piece(piece, grid);
    return grid;
  }

 private:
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

  void add_piece(pugi::xml_node piece, Grid& grid) const {
    const std::uint64_t points = piece.attribute("NumberOfPoints").as_ullong();
    const std::uint64_t cells = piece.attribute("NumberOfCells").as_ullong();
    if (cells == 0) return;
    const bool first = grid.types.empty();
    const auto cell_array = [&](const char* name) {
      const auto array = piece.child("Cells").find_child_by_attribute("DataArray", "Name", name);
      if (!array) at(piece).fail(fmt::format("this Piece has no '{}' among its Cells", name));
      return array;
    };
    const pugi::xml_node coordinates = piece.child("Points").child("DataArray");
    if (coordinates.attribute("NumberOfComponents").as_int() != 3) {
      at(piece).fail("this Piece has no Points with three components; a 3D mesh is needed");
    }
    auto connectivity = numbers<Index>(cell_array("connectivity"));
    auto ends = counted<std::int64_t>(cell_array("offsets"), cells, 1);
    if (!first) {
      // Unsigned sums cannot overflow, and to_draft refuses whatever they make of bad numbers.
      for (Index& v : connectivity) v = v < 0 ? v : static_cast<Index>(v + grid.point_count());
      for (std::int64_t& end : ends)
        end = static_cast<std::int64_t>(end + grid.connectivity.size());
    }
    append(grid.connectivity, std::move(connectivity));
    append(grid.ends, std::move(ends));
    append(grid.types, counted<std::uint8_t>(cell_array("types"), cells, 1));
    append(grid.coordinates, counted<double>(coordinates, points, 3));
    append_fields(grid.point_fields, fields(piece.child("PointData")), first);
    append_fields(grid.cell_fields, fields(piece.child("CellData")), first);
  }

  std::vector<Field> fields(pugi::xml_node parent) const {
    std::vector<Field> found;
    for (const pugi::xml_node array : parent.children("DataArray")) {
      if (!number_type(array.attribute("type").value())) continue;
      const int components = std::max(array.attribute("NumberOfComponents").as_int(), 1);
      found.push_back(
          {to_utf8(array.attribute("Name").value()), components, numbers<double>(array)});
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
    const pugi::xml_node root = document_.child("VTKFile");
    if (storage_.compressed && !has_value(root, "compressor", "vtkZLibDataCompressor")) {
      at(root).fail(fmt::format("'{}' is not read; save the file with zlib or no compression",
                                excerpt(root.attribute("compressor").value())));
    }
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

Draft parse_vtu(const Source& file) {
  vtk::Grid grid = vtk::VtuReader(file).read();  // Frees the XML before the mesh is made.
  return vtk::to_draft(std::move(grid), file.name);
}

}  // namespace anisotet
