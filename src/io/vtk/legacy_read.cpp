#include <fmt/core.h>

#include <charconv>

#include "io/formats.hpp"
#include "io/text.hpp"
#include "io/vtk/grid.hpp"
#include "io/vtk/numbers.hpp"
#include "io/vtk/pieces.hpp"

namespace anisotet {
namespace vtk {
namespace {

class LegacyReader {
 public:
  explicit LegacyReader(const Source& file) : in_(file.bytes, file.name) { in_.comments = false; }

  Grid read() && {
    read_header();
    while (in_.more_text()) {
      in_.section = excerpt(in_.word());
      read_section(lower_case(in_.section));
    }
    return std::move(grid_);
  }

 private:
  void read_header() {
    in_.section = "the header";
    in_.more_text();
    if (!lower_case(in_.line()).starts_with("# vtk")) {
      in_.seek(0);
      in_.fail(
          "a legacy VTK file starts with '# vtk DataFile'; check that the extension fits the "
          "format");
    }
    in_.line();
    const bool binary = in_.accept("BINARY");
    if (!binary && !in_.accept("ASCII")) in_.fail("expected ASCII or BINARY after the title line");
    if (!in_.accept("DATASET") || !in_.accept("UNSTRUCTURED_GRID")) {
      in_.fail(fmt::format("the data set is '{}'; an UNSTRUCTURED_GRID of tetrahedra is needed",
                           excerpt(in_.word())));
    }
    in_.binary = binary;
  }

  void read_section(const std::string& keyword) {
    if (keyword == "points") {
      const std::int64_t count = in_.text_integer();
      grid_.coordinates = numbers<double>(count, 3, in_.word());
    } else if (keyword == "cells") {
      read_cells();
    } else if (keyword == "cell_types") {
      grid_.types = numbers<std::uint8_t>(in_.text_integer(), 1, "int");
    } else if (keyword == "point_data" || keyword == "cell_data") {
      rows_ = in_.text_integer();
      fields_ = keyword == "point_data" ? &grid_.point_fields : &grid_.cell_fields;
    } else if (keyword == "field") {
      read_field_arrays();
    } else if (!read_attribute(keyword)) {
      skip_unknown(keyword);
    }
  }

  /// Since version 5 the cells are two arrays; before, each begins with its length.
  void read_cells() {
    const std::int64_t count = in_.text_integer(), size = in_.text_integer();
    if (in_.accept("OFFSETS")) {
      grid_.ends = numbers<std::int64_t>(count, 1, in_.word());
      if (!grid_.ends.empty()) grid_.ends.erase(grid_.ends.begin());
      if (!in_.accept("CONNECTIVITY")) in_.fail("expected CONNECTIVITY after the OFFSETS");
      grid_.connectivity = numbers<Index>(size, 1, in_.word());
      return;
    }
    const std::vector<Index> list = numbers<Index>(size, 1, "int");
    for (auto at = list.begin(); at != list.end(); at += 1 + *at) {
      if (*at < 0 || *at >= list.end() - at) break;
      grid_.connectivity.insert(grid_.connectivity.end(), at + 1, at + 1 + *at);
      grid_.ends.push_back(std::ssize(grid_.connectivity));
    }
    if (std::ssize(grid_.ends) != count) {
      in_.fail(fmt::format("CELLS announces {} cells but lists {}; correct the counts", count,
                           grid_.ends.size()));
    }
  }

  bool read_attribute(const std::string& keyword) {
    constexpr std::array<std::pair<std::string_view, int>, 11> kComponents{
        {{"scalars", 1},
         {"vectors", 3},
         {"normals", 3},
         {"tensors", 9},
         {"tensors6", 6},
         {"global_ids", 1},
         {"pedigree_ids", 1},
         {"edge_flags", 1},
         {"texture_coordinates", 0},
         {"color_scalars", 0},
         {"lookup_table", 0}}};
    const auto known =
        std::ranges::find(kComponents, keyword, &std::pair<std::string_view, int>::first);
    if (known == kComponents.end()) return false;
    const std::string name = array_name();
    std::int64_t components = known->second > 0 ? known->second : in_.text_integer();
    if (keyword == "lookup_table" || keyword == "color_scalars") {
      numbers<double>(keyword == "lookup_table" ? 4 : rows_, components, "unsigned_char");
      return true;
    }
    const std::string_view type = in_.word();
    if (keyword == "scalars") {
      if (in_.more_in_line()) components = in_.text_integer();
      if (in_.accept("LOOKUP_TABLE")) in_.word();
    }
    add_field(name, rows_, components, type);
    return true;
  }

  void read_field_arrays() {
    in_.word();
    for (std::size_t i = in_.plausible(in_.text_integer(), 1); i > 0; --i) {
      if (in_.accept("NULL_ARRAY")) continue;
      const std::string name = array_name();
      const std::int64_t components = in_.text_integer(), rows = in_.text_integer();
      add_field(name, rows, components, in_.word());
    }
  }

  void add_field(const std::string& name, std::int64_t rows, std::int64_t components,
                 std::string_view type) {
    if (components < 1) in_.fail(fmt::format("the array '{}' has no components", name));
    if (equal_ignoring_case(type, "string")) return skip_strings(rows, components);
    fields_->push_back({name, in_.narrow(components), numbers<double>(rows, components, type)});
  }

  /// An array that starts on the next line.
  template <class T>
  std::vector<T> numbers(std::int64_t rows, std::int64_t components, std::string_view type_name) {
    const auto type = number_type(type_name);
    if (!type && !in_.more_text()) in_.fail_at_end();
    if (!type) in_.fail(fmt::format("the number type '{}' is not read", excerpt(type_name)));
    if (in_.binary) in_.line();
    const std::size_t width = in_.plausible(components, 1, 1);
    const bool packed = in_.binary && type->kind == NumberType::Kind::bit;
    in_.plausible(packed && rows > 0 ? rows / 8 : rows, width, type->bytes);
    const std::size_t count = rows * width;
    std::vector<T> values;
    if (in_.binary) {
      append_binary(in_.take(packed ? (count + 7) / 8 : count * type->bytes), *type, true, values);
      values.resize(count);
    } else {
      values.reserve(count);
      while (values.size() < count) append_text(in_, values);
    }
    skip_metadata(width);
    return values;
  }

  /// In binary, the top two bits of a string's first byte tell how many bytes give its length.
  void skip_strings(std::int64_t rows, std::int64_t components) {
    in_.line();
    const std::size_t width = in_.plausible(components, 1, 1);
    for (std::size_t i = in_.plausible(rows, width, 1) * width; i > 0; --i) {
      if (!in_.binary) {
        in_.line();
        continue;
      }
      const auto first = in_.raw<std::uint8_t>();
      std::uint64_t length = first & 0x3FU;
      for (int k = (8 >> (first >> 6)) - 1; k > 0; --k)
        length = length << 8 | in_.raw<std::uint8_t>();
      in_.take(length);
    }
    skip_metadata(width);
  }

  /// An empty line ends it, but one may also stand for a component without a name.
  void skip_metadata(std::size_t components) {
    if (!in_.accept("METADATA")) return;
    in_.line();
    for (std::string_view line; !(line = in_.line()).empty();) {
      if (!equal_ignoring_case(line, "COMPONENT_NAMES")) continue;
      for (std::size_t k = 0; k < components; ++k) in_.line();
    }
  }

  /// An unknown keyword in text, with the numbers that follow it.
  void skip_unknown(const std::string& keyword) {
    const auto is_keyword = [](std::string_view word) { return word[0] >= 'A'; };
    if (keyword[0] != '#' && (in_.binary || !is_keyword(keyword))) {
      in_.fail(
          fmt::format("expected a keyword, but found '{}'; check the count above", in_.section));
    }
    in_.line();
    while (keyword[0] != '#' && in_.more_text() && !is_keyword(in_.peek_word())) in_.line();
  }

  /// Blanks and other awkward bytes are written as %20 and the like.
  std::string array_name() {
    const std::string_view word = in_.word();
    std::string name;
    for (std::size_t i = 0; i < word.size(); ++i) {
      unsigned char code = 0;
      const char* digits = word.data() + i + 1;
      const bool escaped = word[i] == '%' && i + 2 < word.size() &&
                           std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
      name += escaped ? static_cast<char>(code) : word[i];
      if (escaped) i += 2;
    }
    return to_utf8(name);
  }

  Scanner in_;
  Grid grid_;
  std::vector<Field>* fields_ = &grid_.field_data;
  std::int64_t rows_ = 0;
};

}  // namespace
}  // namespace vtk

Draft parse_legacy_vtk(const Source& file) {
  std::vector<Draft> pieces;
  pieces.push_back(vtk::to_draft(vtk::LegacyReader(file).read(), file.name, file.is_for_mmg));
  return vtk::join_pieces(std::move(pieces));
}

}  // namespace anisotet
