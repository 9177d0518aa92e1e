#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "grids/grid_keywords.hpp"
#include "io/scanner.hpp"

namespace anisotet {
namespace {

/// A header with a name, a count and a type, and then Fortran records of big-endian values.
struct BinaryArray {
  std::string name, type, bytes;

  explicit BinaryArray(Scanner& in) {
    in.section.clear();
    const std::string_view header = record_of(in);
    if (header.size() != 16)
      in.fail("this is no binary file of ECLIPSE's kind; check that the extension fits the format");
    in.section = name = trimmed(header.substr(0, 8));
    type = header.substr(12);
    const std::size_t size = std::size_t{load_bytes<std::uint32_t>(&header[8], true)} * width();
    while (bytes.size() < size) bytes += record_of(in);
    if (bytes.size() != size)
      in.fail(fmt::format("{} has more values than its header says; write the file again",
                          excerpt(name)));
  }

  std::vector<double> numbers() const {
    std::vector<double> values;
    for (std::size_t at = 0; at < bytes.size() && (type == "DOUB" || width() == 4); at += width()) {
      values.push_back(type == "DOUB"   ? load_bytes<double>(&bytes[at], true)
                       : type == "REAL" ? double(load_bytes<float>(&bytes[at], true))
                                        : load_bytes<std::int32_t>(&bytes[at], true));
    }
    return values;
  }

  std::string word(std::size_t n) const {
    return trimmed(std::string_view(bytes).substr(std::min(8 * n, bytes.size()), 8));
  }

 private:
  static std::string_view record_of(Scanner& in) {
    const std::string_view body = in.take(in.raw<std::uint32_t>());
    if (in.raw<std::uint32_t>() != body.size())
      in.fail("a record is damaged; write the file again");
    return body;
  }

  static std::string trimmed(std::string_view text) {
    return std::string(text.substr(0, text.find_last_not_of(' ') + 1));
  }

  std::size_t width() const {
    if (type.starts_with("C0")) return 10UL * (type[2] & 15) + (type[3] & 15);
    return type == "MESS" ? 0 : type == "DOUB" || type == "CHAR" ? 8 : 4;
  }
};

Scanner binary_scanner(std::string_view bytes, const std::string& name) {
  Scanner in(bytes, name);
  in.binary = in.big_endian = true;
  return in;
}

void take_counted(const Scanner& in, const BinaryArray& array, std::size_t count,
                  std::vector<double>& values) {
  values = array.numbers();
  if (values.size() != count || count == 0)
    in.fail(fmt::format("{} has {} values, and needs {}; write the files again, from one run",
                        array.name, values.size(), count));
}

}  // namespace

void parse_egrid(std::string_view bytes, const std::string& name, GridKeywords& keywords) {
  Scanner in = binary_scanner(bytes, name);
  for (bool has_ended = false; !in.rest().empty();) {
    const BinaryArray array(in);
    const std::size_t cells = keywords.all().size(),
                      pillars = std::size_t(keywords.counts[0] + 1) * (keywords.counts[1] + 1);
    if (array.name == "LGR") {
      keywords.warnings.push_back(name + ": its local refinements are not honoured");
      return;
    }
    if ((has_ended |= array.name == "ENDGRID")) continue;
    if (array.name == "GRIDHEAD") {
      std::vector<double> head = array.numbers();
      head.resize(4);
      if (const auto fault = keywords.set_counts({head[1], head[2], head[3]})) in.fail(*fault);
    } else if (array.name == "GRIDUNIT" || array.name == "MAPUNITS") {
      if (const auto fault = keywords.set_unit(array.name, array.word(0))) in.fail(*fault);
      keywords.is_on_map |= array.word(1) == "MAP";
    }
    for (const auto& [keyword, count] : {std::pair{"COORD", cells > 0 ? 6 * pillars : 0},
                                         {"ZCORN", 8 * cells},
                                         {"ACTNUM", cells},
                                         {"MAPAXES", 6}}) {
      if (array.name == keyword) take_counted(in, array, count, keywords.arrays[keyword]);
    }
  }
}

void parse_init(std::string_view bytes, const std::string& name, GridKeywords& keywords) {
  std::vector<double>& actnum = keywords.arrays["ACTNUM"];
  actnum.resize(keywords.all().size(), 1);
  const std::size_t active = actnum.size() - std::ranges::count(actnum, 0);
  for (Scanner in = binary_scanner(bytes, name); !in.rest().empty();) {
    const BinaryArray array(in);
    if (array.name == "LGR") return;
    if (std::ranges::count(kCellProperties, array.name) == 0) continue;
    std::vector<double> values;
    take_counted(in, array, active, values);
    std::vector<double>& cells = keywords.arrays[array.name] =
        std::vector(actnum.size(), std::nan(""));
    for (std::size_t c = 0, next = 0; c < cells.size(); ++c) {
      if (actnum[c] != 0) cells[c] = values[next++];
    }
  }
}

}  // namespace anisotet
