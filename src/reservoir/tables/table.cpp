#include "reservoir/tables/table.hpp"

#include <fmt/format.h>

#include <set>

#include "anisotet/error.hpp"
#include "io/text.hpp"
#include "reservoir/tables/layout.hpp"
#include "reservoir/tables/listed_columns.hpp"
#include "reservoir/tables/numbers.hpp"

namespace anisotet {
namespace {

std::string at_line(const Table& table, std::size_t line, std::string_view text) {
  return line == 0 ? fmt::format("{}: {}", table.file, text)
                   : fmt::format("{}:{}: {}", table.file, line, text);
}

[[noreturn]] void refuse_cell(const Table& table, const TableRow& row, std::size_t column) {
  table.fail(row.line, fmt::format("column {} holds no number; mend the row, or start it with #",
                                   column + 1));
}

Table::Decimals decimals_of(const Table& table) {
  bool has_point = false, has_comma = false, has_whole = false;
  for (const TableRow& row : table.rows) {
    for (const std::string& cell : row.cells) {
      if (has_point && cell.find(',') == cell.npos) continue;
      const Readings readings(cell);
      has_point |= readings.with_point && !readings.with_comma;
      has_comma |= readings.with_comma && !readings.with_point;
      has_whole |= readings.is_number() && cell.find_first_of(".,") == cell.npos;
    }
  }
  if (has_point != has_comma) return has_point ? Table::Decimals::point : Table::Decimals::comma;
  // A spreadsheet that writes decimal commas may put points between the thousands of whole numbers.
  const bool may_group = has_whole && (table.separator == ';' || table.separator == '\t');
  return has_comma || may_group ? Table::Decimals::unknown : Table::Decimals::likely_point;
}

std::optional<std::size_t> column_of_wells(const Table& table) {
  const auto repeats = [&](std::size_t column) {
    std::set<std::string_view> names;
    for (const TableRow& row : table.rows) names.insert(row.cell(column));
    return !names.contains("") && 2 * names.size() <= table.rows.size();
  };
  for (const std::string_view list : {"wellbore wellborename wellboreid borehole boreholename",
                                      "well wellname wellid wellno wellnumber wellidentifier hole "
                                      "holeid holename bhid uwi api"}) {
    for (std::size_t column = 0; column < table.headings.size(); ++column) {
      if (is_word_of(fmt::format("{}", fmt::join(table.headings[column].words, "")), list))
        return column;
    }
  }
  // These may name each station instead.
  for (std::size_t column = 0; column < table.headings.size(); ++column) {
    const Heading& heading = table.headings[column];
    if (heading.words.size() == 1 && heading.has("name id") && repeats(column)) return column;
  }
  const CsvCells& first = table.rows[0].cells;
  for (std::size_t column = 0; table.headings.empty() && column < first.size(); ++column) {
    if (!Readings(first[column]).is_number() && repeats(column)) return column;
  }
  return {};
}

}  // namespace

void Table::fail(std::size_t line, std::string_view cause_and_cure) const {
  throw InputError(at_line(*this, line, cause_and_cure));
}

void Table::find_decimals() { decimals = decimals_of(*this); }

void Table::warn(std::size_t line, std::string_view text) {
  warnings.push_back(at_line(*this, line, text));
}

std::optional<double> Table::value(const TableRow& row, std::size_t column) const {
  const std::string_view cell = row.cell(column);
  const Readings readings(cell);
  if (!readings.is_number()) {
    if (column < row.cells.size() && says_no_value(cell)) return {};
    refuse_cell(*this, row, column);
  }
  const bool by_comma =
      !readings.with_point || (readings.with_comma && decimals == Decimals::comma);
  if (readings.is_in_doubt() &&
      (decimals == Decimals::unknown ||
       (decimals == Decimals::likely_point && cell.find(',') != cell.npos))) {
    fail(row.line,
         fmt::format("\"{}\" may be {} or {}; write the numbers with a decimal point, and "
                     "with nothing between the thousands",
                     cell, readings.with_point.value_or(0), readings.with_comma.value_or(0)));
  }
  const std::optional<double> found = by_comma ? readings.with_comma : readings.with_point;
  return found == null ? std::nullopt : found;
}

double Table::number(const TableRow& row, std::size_t column) const {
  if (const std::optional<double> found = value(row, column)) return *found;
  if (!Readings(row.cell(column)).is_number()) refuse_cell(*this, row, column);
  refuse_null(row, column);
}

void Table::refuse_null(const TableRow& row, std::size_t column) const {
  fail(row.line, fmt::format("column {} holds {}, which stands for no value; fill it in, or start "
                             "the row with #",
                             column + 1, row.cell(column)));
}

std::optional<double> Table::unit_of(std::size_t column, Quantity quantity) const {
  if (column >= headings.size() || headings[column].unit.empty()) return {};
  const Heading& heading = headings[column];
  const std::optional<TableUnit> unit = find_unit(heading.unit);
  if (unit && unit->quantity == quantity) return unit->size;
  constexpr std::array kUsual{"m or ft", "deg or rad", "ms"};
  fail(0, fmt::format("the column \"{}\" is in \"{}\", which cannot be converted; give it in {}",
                      heading.text, heading.unit, kUsual.at(std::size_t(quantity))));
}

void Table::keep_well(std::string_view name) {
  const std::optional<std::size_t> column = column_of_wells(*this);
  std::vector<std::string> names;
  for (std::size_t r = 0; r < rows.size(); ++r) {
    // A spreadsheet may have the name in a well's first row only.
    if (column && !rows[r].cell(*column).empty()) {
      rows[r].well = rows[r].cell(*column);
    } else if (column && r > 0) {
      rows[r].well = rows[r - 1].well;
    }
    if (std::find(names.rbegin(), names.rend(), rows[r].well) == names.rend())
      names.push_back(rows[r].well);
  }
  if (names.size() == 1) return;
  const bool is_exact = std::ranges::count(names, name) > 0;
  std::erase_if(rows, [&](const TableRow& row) {
    return is_exact ? row.well != name : !equal_ignoring_case(row.well, name);
  });
  if (!rows.empty()) return;
  constexpr std::size_t kMostListed = 8;
  const std::size_t count = names.size();
  names.resize(std::min(count, kMostListed));
  fail(0,
       fmt::format("it holds {} wells, such as \"{}\", and none is \"{}\"; give the well the name "
                   "that it has in the file",
                   count, fmt::join(names, "\", \""), name));
}

Table parse_table(std::string_view text, std::string_view file, const KnowsHeading& knows) {
  Table table{std::string(file)};
  if (text.find('\0') != text.npos)
    table.fail(0, "it is no text file; unpack it, or export it as text");
  const std::vector<std::string_view> lines = split_at(text, "\n");
  if (is_las(lines)) {
    read_las(lines, table);
  } else {
    const std::size_t listed = read_listed_columns(lines, table);
    read_layout(text, lines, listed, knows, table);
  }
  if (table.rows.empty()) table.fail(0, "it has no row of numbers; give one point a line");
  table.find_decimals();
  return table;
}

}  // namespace anisotet
