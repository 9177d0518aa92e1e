#include "reservoir/point_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "anisotet/error.hpp"
#include "io/text.hpp"

namespace anisotet {
namespace {

constexpr long kFewestColumns = 3;

/// "# Inc. (deg)" becomes "inc", and "measured_depth" becomes "measured".
std::string bare_heading(std::string_view cell) {
  const auto is_letter = [](char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; };
  const auto* first = std::ranges::find_if(cell, is_letter);
  return lower_case(std::string_view(first, std::find_if_not(first, cell.end(), is_letter)));
}

/// Between blanks, a comment's mark and the units are cells of their own.
std::vector<std::string> headings_of(const CsvLine& line, std::size_t columns) {
  std::vector<std::string> all, words;
  for (const std::string& cell : line.cells) {
    all.push_back(bare_heading(cell));
    if (!all.back().empty() && cell.find_first_of("([") != 0) words.push_back(all.back());
  }
  return all.size() > columns ? words : all;
}

/// A row with a fault is still a row, also one that starts with a spreadsheet's #N/A or #REF!.
bool is_row(const CsvLine& line, bool follows_row) {
  const std::string& first = line.cells[0];
  if (line.is_marked)
    return first == "#N/A" || (first.size() > 4 && (first.ends_with('!') || first.ends_with('?')) &&
                               count_numbers(line.cells) > 0);
  const auto has_digits = [](const std::string& cell) {
    constexpr std::string_view kFullWidth = "\xEF\xBC";
    return cell_number(cell) || cell.starts_with(kFullWidth);
  };
  return follows_row || cell_number(first) ||
         std::ranges::count_if(line.cells, has_digits) >= kFewestColumns - 1;
}

}  // namespace

std::optional<std::size_t> PointTable::column(const std::vector<std::string_view>& names) const {
  for (const std::string_view name : names) {
    const auto found = std::ranges::find(headings, name);
    if (found != headings.end()) return found - headings.begin();
  }
  return {};
}

double PointTable::number(const CsvLine& row, std::size_t column) const {
  const auto value = column < row.cells.size() ? cell_number(row.cells[column]) : std::nullopt;
  if (value) return *value;
  throw InputError(fmt::format("{}:{}: column {} holds no number; mend the row, or start it with #",
                               file, row.number, column + 1));
}

std::optional<std::array<std::size_t, 3>> PointTable::place_columns() const {
  const auto x = column({"x", "easting", "east"}), y = column({"y", "northing", "north"}),
             z = column({"z", "elevation"});
  if (x && y && z) return {{*x, *y, *z}};
  const auto is_triple = [](const CsvLine& row) {
    return count_numbers(row.cells) <= kFewestColumns;
  };
  if (headings.empty() && std::ranges::all_of(rows, is_triple)) return {{0, 1, 2}};
  return {};
}

PointTable parse_point_table(std::string_view text, std::string_view file) {
  PointTable table{std::string(file), {}, {}};
  std::vector<CsvLine> before;
  for (CsvLine& line : read_csv(text, file).lines) {
    if (is_row(line, !table.rows.empty())) {
      table.rows.push_back(std::move(line));
    } else if (table.rows.empty()) {
      before.push_back(std::move(line));
    }
  }
  if (table.rows.empty()) {
    throw InputError(
        fmt::format("{}: it has no row of three numbers; give one point a line", file));
  }
  const std::size_t columns = table.rows[0].cells.size();
  // A line of units may follow the header, and a comment need not be one.
  for (const CsvLine& line : before) {
    PointTable trial{{}, headings_of(line, columns), {}};
    const bool is_known =
        std::ssize(trial.headings) >= kFewestColumns &&
        trial.column({"x", "easting", "east", "md", "measured", "inc", "inclination"});
    const bool is_unknown = table.headings.empty() && !line.is_marked && &line == &before.back() &&
                            trial.headings.size() == columns;
    if (is_known || is_unknown) table.headings = std::move(trial.headings);
  }
  return table;
}

}  // namespace anisotet
