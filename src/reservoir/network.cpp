#include "reservoir/network.hpp"

#include <fmt/core.h>

#include <map>

#include "anisotet/error.hpp"
#include "io/text.hpp"
#include "reservoir/csv_lines.hpp"

namespace anisotet {
namespace {

constexpr auto kFewestCells = static_cast<std::size_t>(kFewestCoordinates);

long numeric_cells(const CsvCells& cells) {
  return std::ranges::count_if(cells, [](const std::string& cell) {
    const std::size_t digit = cell.find_first_not_of("+-.");
    return digit != cell.npos && cell[digit] >= '0' && cell[digit] <= '9';
  });
}

/// A header that only numbers its columns, as data frames write it.
bool counts_columns(const CsvCells& cells) {
  for (std::size_t k = 0; k < cells.size(); ++k) {
    if (cells[k] != std::to_string(k)) return false;
  }
  return cells.size() >= kFewestCells;
}

/// The corner's number and the axis in a heading such as x1, p0_z or "Y 2 (ft)".
std::optional<std::pair<std::string, char>> coordinate_heading(const std::string& heading) {
  std::string letters, digits;
  for (const char c : lower_case(heading.substr(0, heading.find_first_of("([")))) {
    if (c >= '0' && c <= '9') digits += c;
    if (c >= 'a' && c <= 'z') letters += c;
  }
  if (letters.size() == 2 && (letters[0] == 'p' || letters[0] == 'v')) letters.erase(0, 1);
  if (digits.empty() || digits.size() > 6 || letters.size() != 1 || letters[0] < 'x') return {};
  return std::pair{fmt::format("{:0>6}", digits), letters[0]};
}

/// Where a header says that the name and the coordinates are.
class NetworkColumns {
 public:
  NetworkColumns() = default;
  explicit NetworkColumns(const CsvCells& header) : width_(header.size()) {
    for (std::size_t k = 0; k < header.size(); ++k) {
      const std::string word = lower_case(header[k]);
      if (const auto coordinate = coordinate_heading(word)) {
        coordinates_[*coordinate] = k;
      } else if (word == "name" || word == "id" || word == "fracture") {
        name_ = k;
      } else if (word.starts_with("..") || word == "\u2026") {
        width_ = k;
        break;
      } else if (!word.empty()) {
        unused.push_back(header[k]);
      }
    }
    while (width_ > 0 && header[width_ - 1].empty()) --width_;
  }

  bool known() const { return coordinates_.size() >= kFewestCells && coordinates_.size() % 3 == 0; }

  /// The name if there is one, and then the coordinates, without the empty cells that pad a row.
  CsvCells arrange(CsvCells cells) const {
    const auto filled = [](const std::string& cell) { return !cell.empty(); };
    const bool is_box = std::ranges::count_if(cells, filled) == 6;
    if (known() && !is_box) {
      cells.resize(std::max(cells.size(), width_));
      CsvCells ordered;
      if (name_ && filled(cells[*name_])) ordered.push_back(cells[*name_]);
      for (const auto& column : coordinates_) ordered.push_back(cells[column.second]);
      ordered.insert(ordered.end(), cells.begin() + long(width_), cells.end());
      cells = std::move(ordered);
    } else {
      cells.erase(cells.begin(), std::ranges::find_if(cells, filled));
    }
    while (cells.size() > 1 && (cells.back().empty() || cells.back().starts_with("# "))) {
      cells.pop_back();
    }
    return cells;
  }

  /// Whether the first column is one of names or notes.
  bool starts_with_text() const {
    return known() && std::ranges::none_of(coordinates_,
                                           [](const auto& column) { return column.second == 0; });
  }

  CsvCells unused;

 private:
  std::map<std::pair<std::string, char>, std::size_t> coordinates_;
  std::optional<std::size_t> name_;
  std::size_t width_ = 0;
};

/// "#1, x, y, z ..." has a name. "#x, y, z ..." and "# north, x, y, z ..." have been put aside.
bool is_named_with_mark(const CsvLine& line, const NetworkColumns& columns) {
  const CsvCells cells = columns.arrange(line.cells);
  const bool spares_cell = columns.known() ? columns.starts_with_text() : cells.size() % 3 == 1;
  if (!spares_cell || count_numbers(cells) < kFewestCoordinates) return false;
  const std::string& name = line.cells[0];
  if (name.size() < 2 || name.starts_with("//")) return false;
  return name[1] != ' ' || name.find_first_not_of("0123456789", 2) == name.npos;
}

/// What is to be said of some of a file's lines.
void warn_of_lines(const std::vector<std::size_t>& numbers, std::string_view file,
                   std::string_view what, Network& network) {
  constexpr std::size_t kMostListed = 10;
  if (numbers.empty()) return;
  std::string list;
  for (std::size_t k = 0; k < std::min(numbers.size(), kMostListed); ++k) {
    list += fmt::format("{}{}", k > 0 ? ", " : "", numbers[k]);
  }
  if (numbers.size() > kMostListed) {
    list += fmt::format(" and {} more", numbers.size() - kMostListed);
  }
  network.warnings.push_back(
      fmt::format("{}: line{} {}: {}", file, numbers.size() > 1 ? "s" : "", list, what));
}

/// The rows of numbers, in the order of the header if it names the coordinates.
std::vector<CsvLine> data_lines(std::string_view text, std::string_view file, Network& network) {
  CsvTable table = read_csv(text, file);
  std::vector<CsvLine> lines;
  std::vector<std::size_t> named, put_aside, short_rows;
  NetworkColumns columns;
  for (CsvLine& line : table.lines) {
    if (line.is_marked && !is_named_with_mark(line, columns)) {
      // The first number is joined to the mark.
      if (count_numbers(line.cells) + 1 >= kFewestCoordinates) put_aside.push_back(line.number);
      continue;
    }
    if (line.is_marked) named.push_back(line.number);
    if (lines.empty() && counts_columns(line.cells)) continue;
    if (const NetworkColumns header(line.cells); header.known()) {
      columns = header;
      network.unused_columns = header.unused;
      continue;
    }
    // Among the data, a full row of words is a fault, and no title.
    const auto filled = line.cells.size() - std::ranges::count(line.cells, "");
    const bool has_polygons = !lines.empty() && lines.back().cells.size() >= kFewestCells;
    if (numeric_cells(line.cells) < 3 && (!has_polygons || filled < kFewestCells)) {
      const bool in_table = has_polygons || columns.known();
      if (in_table && count_numbers(line.cells) > 1) short_rows.push_back(line.number);
      continue;
    }
    lines.push_back({line.number, columns.arrange(std::move(line.cells))});
  }
  warn_of_lines(put_aside, file,
                "left out as a comment, though there are coordinates; if the mark belongs to a "
                "name, put the name in quotes",
                network);
  warn_of_lines(named, file,
                "read as a fracture whose name starts as a comment does; put the name in quotes, "
                "or delete the row if it is not wanted",
                network);
  warn_of_lines(short_rows, file, "left out, with too few numbers for a corner", network);
  warn_of_lines(table.odd_lines, file, "read with another separator than the file's", network);
  return lines;
}

class NetworkReader {
 public:
  explicit NetworkReader(std::string_view file) : file_(file) {}

  [[noreturn]] void fail(const CsvLine& line, std::string_view why) const {
    throw InputError(fmt::format("{}:{}: {}", file_, line.number, why));
  }

  Outline points(const CsvLine& line, std::size_t first) {
    const std::size_t count = line.cells.size() - first;
    std::vector<double> v;
    for (std::size_t k = first; k < line.cells.size(); ++k) v.push_back(number(line, k));
    if (count % 3 != 0) {
      fail(line, fmt::format("the row has {} numbers; give x, y and z for each corner", count));
    }
    Outline all;
    for (std::size_t k = 0; k < count; k += 3) all.push_back({v[k], v[k + 1], v[k + 2]});
    return all;
  }

 private:
  double number(const CsvLine& line, std::size_t column) {
    const std::string& cell = line.cells[column];
    const auto value = cell_number(cell);
    if (!value) {
      fail(line, fmt::format("value {} is \"{}\"; give a plain number, with no unit or thousands "
                             "separator",
                             column + 1, cell));
    }
    if (cell.find('.') != cell.npos) with_point_ = cell;
    if (cell.find(',') != cell.npos) with_comma_ = cell;
    if (!with_point_.empty() && !with_comma_.empty()) {
      fail(line, fmt::format("the file has both {} and {}; use one decimal mark, and no thousands "
                             "separator",
                             with_point_, with_comma_));
    }
    return *value;
  }

  std::string_view file_;
  std::string with_point_, with_comma_;
};

}  // namespace

Network parse_network(std::string_view text, std::string_view file) {
  Network network;
  const std::vector<CsvLine> lines = data_lines(text, file, network);
  // A number is only taken for a name where every row has one to spare.
  const bool numbered = std::ranges::all_of(lines, [](const CsvLine& line) {
    const bool whole = line.cells[0].find_first_not_of("0123456789") == std::string::npos;
    return line.cells.size() == 6 || (line.cells.size() % 3 == 1 && whole);
  });
  NetworkReader reader(file);
  for (const CsvLine& line : lines) {
    const bool named = line.cells.size() % 3 == 1 && (numbered || !cell_number(line.cells[0]));
    Outline corners = reader.points(line, named ? 1 : 0);
    if (corners.size() == 2 && &line == lines.data()) {
      const Vec3 size = corners[1] - corners[0];
      if (std::min({size.x, size.y, size.z}) <= 0) {
        reader.fail(line, "the box is empty; give xmin, ymin, zmin, xmax, ymax, zmax");
      }
      network.box = {corners[0], corners[1]};
    } else {
      network.rows.push_back({line.number, named ? line.cells[0] : "", std::move(corners)});
    }
  }
  if (network.rows.empty()) {
    throw InputError(fmt::format(
        "{}: there is no fracture in it; give one polygon a row, as x, y, z of each corner", file));
  }
  return network;
}

}  // namespace anisotet
