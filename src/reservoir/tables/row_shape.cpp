#include "reservoir/tables/row_shape.hpp"

#include <fmt/core.h>

#include <map>

#include "reservoir/tables/header.hpp"
#include "reservoir/tables/numbers.hpp"

namespace anisotet {
namespace {

bool is_any_number(const std::string& cell) { return Readings(cell).is_number(); }

bool starts_as_number(std::string_view cell) {
  return cell.find_first_of("0123456789") < 2 && cell.find_first_of("+-0123456789") == 0;
}

/// As in 6,500.5 between commas, or in 6 500.5 between blanks.
bool may_have_split_thousands(const TableRow& row) {
  return std::ranges::adjacent_find(row.cells, [](const std::string& a, const std::string& b) {
           return Readings(a + "'" + b).is_number();
         }) != row.cells.end();
}

/// Some programs number the rows in a first column that has no heading.
bool has_row_numbers(const Table& table) {
  for (std::size_t r = 1; r < table.rows.size(); ++r) {
    const auto first = [&](std::size_t row) { return cell_number(table.rows[row].cells[0]); };
    if (first(r) != first(0).value_or(0) + double(r)) return false;
  }
  return true;
}

/// Nothing unless each of its cells begins or ends where one of the whole row does.
CsvCells cells_in_line_with(std::string_view line, std::string_view whole) {
  if (line.find("  ") == line.npos && line.find('\t') == line.npos) return {};
  const std::vector<Span> columns = spans_of(whole);
  for (const auto side : {&Span::end, &Span::begin}) {
    CsvCells cells(columns.size());
    const auto place = [&](const Span& span) {
      const auto column = std::ranges::find(columns, span.*side, side);
      if (column != columns.end()) cells[column - columns.begin()] = span.text;
      return column != columns.end();
    };
    if (std::ranges::all_of(spans_of(line), place)) return cells;
  }
  return {};
}

}  // namespace

char separator_of(const TextLines& lines) {
  constexpr std::size_t kSampledLines = 300;
  char best = ',';
  long most = 0;
  for (const char separator : kSeparators) {
    long score = 0;
    for (std::size_t k = 0; k < lines.size(); k += 1 + lines.size() / kSampledLines) {
      for (const CsvLine& record : split_records(lines[k], separator)) {
        long own = 0;
        for (const std::string& cell : record.cells)
          own += is_any_number(cell) ? 2 : -long(starts_as_number(cell));
        // Numbers in titles and notes are to decide nothing.
        if (!record.is_marked) score += std::clamp(own, 0L, 2 * kFewestCoordinates);
      }
    }
    if (score > most) best = separator;
    most = std::max(most, score);
  }
  return best;
}

RowShape::RowShape(const CsvLine& record) {
  if (record.is_marked) return;
  const auto is_word = [](const std::string& cell) {
    return !is_any_number(cell) && !says_no_value(cell);
  };
  starts_with_word = is_word(record.cells[0]);
  if (starts_with_word && any_among(words_of(record.cells[0]), "total totals sum mean average"))
    return;
  for (std::size_t k = 0; k < record.cells.size(); ++k) {
    const bool is_number = is_any_number(record.cells[k]);
    numbers += is_number;
    words += !is_number && !says_no_value(record.cells[k]);
    if (!record.cells[k].empty()) width = k + 1;
  }
}

std::optional<RowShape> usual_shape(const std::vector<RowShape>& shapes) {
  std::map<RowShape, long> counts;
  for (const RowShape& shape : shapes) {
    if (shape.numbers >= 2) ++counts[shape];
  }
  if (counts.empty()) return {};
  const auto rank = [](const auto& item) {
    return std::tuple{item.second, -item.first.words, item.first.numbers};
  };
  return std::ranges::max_element(counts, {}, rank)->first;
}

void align_rows(const TextLines& lines, std::size_t usual_width, Table& table) {
  const std::size_t columns = table.headings.empty() ? usual_width : table.headings.size();
  const auto is_whole = [&](const TableRow& row) { return row.cells.size() == columns; };
  const auto has_surplus = [&](const TableRow& row) {
    return row.cells.size() > columns && is_any_number(row.cells[columns]);
  };
  if (std::ranges::all_of(table.rows, has_surplus) && !has_row_numbers(table) &&
      is_any_number(table.rows[0].cells[0]) &&
      !std::ranges::all_of(table.rows, may_have_split_thousands)) {
    return table.warn(0, fmt::format("it has only {} headings, which are taken to be those of the "
                                     "first columns; head the others too",
                                     columns));
  }
  const auto whole = std::ranges::find_if(table.rows, is_whole);
  for (TableRow& row : table.rows) {
    const std::size_t count = row.cells.size();
    if (table.separator == ' ' && count < columns && whole != table.rows.end()) {
      CsvCells cells = cells_in_line_with(lines[row.line - 1], lines[whole->line - 1]);
      if (!cells.empty()) row.cells = std::move(cells);
    }
    if (!has_surplus(row) && (table.separator != ' ' || row.cells.size() >= columns)) continue;
    table.fail(
        row.line,
        fmt::format("it has {} cells for {} columns, so it is not clear which is which; give "
                    "each column one cell and one heading, put quotes round those of several "
                    "words, and write nothing between the thousands",
                    count, columns));
  }
}

}  // namespace anisotet
