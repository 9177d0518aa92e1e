#include "reservoir/network.hpp"

#include <fmt/core.h>

#include <charconv>

#include "anisotet/error.hpp"

namespace anisotet {
namespace {

using CsvCells = std::vector<std::string>;

struct CsvLine {
  std::size_t number = 0;
  CsvCells cells;
};

void replace_all(std::string& text, std::string_view old, std::string_view with) {
  for (auto at = text.find(old); at != text.npos; at = text.find(old, at + with.size())) {
    text.erase(at, old.size()).insert(at, with);
  }
}

/// Without blanks around the cells, and without the empty ones that pad a row at either end.
CsvCells split_cells(std::string_view line, char separator) {
  CsvCells cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == separator && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) {
    cell.erase(cell.find_last_not_of(" \t") + 1);
    cell.erase(0, cell.find_first_not_of(" \t"));
  }
  if (separator == ' ') std::erase(cells, "");
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  cells.erase(cells.begin(), std::ranges::find_if(cells, [](auto& cell) { return !cell.empty(); }));
  return cells;
}

std::optional<double> cell_number(std::string cell) {
  if (cell.starts_with('+')) cell.erase(0, 1);
  std::ranges::replace(cell, ',', '.');
  std::ranges::replace_if(
      cell, [](char c) { return c == 'D' || c == 'd'; }, 'e');
  double value = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  if (error != std::errc{} || end != cell.data() + cell.size() || !std::isfinite(value)) return {};
  return value;
}

long count_numbers(const CsvCells& cells) {
  return std::ranges::count_if(cells, [](auto& cell) { return cell_number(cell).has_value(); });
}

/// Split at the first separator that it holds; at blanks if that gives more numbers than commas do.
CsvCells cells_of_line(std::string line) {
  replace_all(line, "\u00a0", " ");
  replace_all(line, "\u2212", "-");
  for (const char separator : {';', '\t', '|'}) {
    CsvCells cells = split_cells(line, separator);
    if (cells.size() > 1) return cells;
  }
  const CsvCells by_comma = split_cells(line, ','), by_blank = split_cells(line, ' ');
  return count_numbers(by_blank) > count_numbers(by_comma) ? by_blank : by_comma;
}

/// Leaves out comments, blank rows, and titles and headers, which are mostly words.
std::vector<CsvLine> data_lines(std::string_view text) {
  std::vector<CsvLine> lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    const std::string_view words =
        line.substr(std::min(line.size(), line.find_first_not_of(" \t\"")));
    if (words.starts_with('#') || words.starts_with('%') || words.starts_with("//")) continue;
    CsvCells cells = cells_of_line(std::string(line.substr(0, line.find(" # "))));
    const bool has_digits = std::ranges::count_if(cells, [](const std::string& cell) {
                              return cell.find_first_of("0123456789+-.") == 0;
                            }) >= 3;
    if (has_digits) lines.push_back({number, std::move(cells)});
  }
  return lines;
}

/// A header that only numbers its columns, as data frames write it.
bool counts_columns(const CsvCells& cells) {
  for (std::size_t k = 0; k < cells.size(); ++k) {
    if (cells[k] != std::to_string(k)) return false;
  }
  return cells.size() >= 9;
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
      fail(line, fmt::format("cell {} holds \"{}\"; give a plain number, with no unit or thousands "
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
  std::vector<CsvLine> lines = data_lines(text);
  if (!lines.empty() && counts_columns(lines[0].cells)) lines.erase(lines.begin());
  // A number is only taken for a name where every row has one to spare.
  const bool numbered = std::ranges::all_of(lines, [](const CsvLine& line) {
    const bool whole = line.cells[0].find_first_not_of("0123456789") == std::string::npos;
    return line.cells.size() == 6 || (line.cells.size() % 3 == 1 && whole);
  });
  Network network;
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
