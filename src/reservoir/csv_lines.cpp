#include "reservoir/csv_lines.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace anisotet {
namespace {

void replace_all(std::string& text, std::string_view old, std::string_view with) {
  for (auto at = text.find(old); at != text.npos; at = text.find(old, at + with.size())) {
    text.erase(at, old.size()).insert(at, with);
  }
}

/// Without quotes and blanks around the cells.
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
  return cells;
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
    if (std::ssize(cells) - std::ranges::count(cells, "") > 1) return cells;
  }
  const CsvCells by_comma = split_cells(line, ','), by_blank = split_cells(line, ' ');
  return count_numbers(by_blank) > count_numbers(by_comma) ? by_blank : by_comma;
}

/// A spreadsheet's errors, such as #N/A and #DIV/0!, are none.
bool is_comment(std::string_view line) {
  line.remove_prefix(std::min(line.size(), line.find_first_not_of(" \t\"")));
  const std::string_view word = line.substr(0, line.find_first_of(" \t\",;|"));
  const bool error = word == "#N/A" || word == "#NV" || word.ends_with('!') || word.ends_with('?');
  return (line.starts_with('#') && !error) || line.starts_with('%') || line.starts_with("//");
}

}  // namespace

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

std::vector<CsvLine> csv_lines(std::string_view text) {
  std::vector<CsvLine> lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    if (is_comment(line)) continue;
    CsvCells cells = cells_of_line(std::string(line.substr(0, line.find(" # "))));
    if (std::ranges::count(cells, "") < std::ssize(cells))
      lines.push_back({number, std::move(cells)});
  }
  return lines;
}

}  // namespace anisotet
