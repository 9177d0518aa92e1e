#pragma once

#include <functional>

#include "reservoir/csv_lines.hpp"
#include "reservoir/tables/heading.hpp"

namespace anisotet {

struct TableRow {
  std::size_t line = 0;  ///< From one.
  CsvCells cells;
  std::string well{};  ///< As the last line such as "Well: A-1" has named it.

  /// Empty beyond the last.
  std::string_view cell(std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
};

/// A text file of values in columns, such as a survey or a grid. It knows nothing of their meaning.
struct Table {
  std::string file;
  std::vector<Heading> headings{};  ///< None if the file has no header.
  std::vector<TableRow> rows{};
  std::vector<std::string> titles{};  ///< The lines before the rows.
  /// Lines between the rows that are no rows, no comments and no part of a repeated header.
  std::vector<std::size_t> interruptions{};
  std::optional<double> null{};  ///< What the file itself declares to stand for no value.
  std::vector<std::string> warnings{};
  char separator = ' ';
  /// How cells such as 6,500 and 6.500 are read, as far as the other cells tell.
  enum class Decimals { point, comma, likely_point, unknown } decimals = Decimals::unknown;

  /// Once it has its rows.
  void find_decimals();

  /// These put the file and the line before the text. Line zero is the file as a whole.
  [[noreturn]] void fail(std::size_t line, std::string_view cause_and_cure) const;
  void warn(std::size_t line, std::string_view text);

  /// Nothing if the cell says that it has no value. Throws InputError if it holds anything else but
  /// a number, or one that can be read in two ways.
  std::optional<double> value(const TableRow& row, std::size_t column) const;
  /// Throws InputError also if it has no value.
  double number(const TableRow& row, std::size_t column) const;
  [[noreturn]] void refuse_null(const TableRow& row, std::size_t column) const;

  /// The size of a column's unit, if it has one. Throws InputError if that is of another quantity.
  std::optional<double> unit_of(std::size_t column, Quantity quantity) const;

  /// If the rows are of several wells, keeps those of this one, or throws InputError.
  void keep_well(std::string_view name);
};

/// Whether a heading means something to the caller. It tells the header from titles.
using KnowsHeading = std::function<bool(const Heading&)>;

/// Reads delimited or aligned columns between titles and footers, and the formats that list their
/// columns. `text` is decoded already. Throws InputError if it has no row.
Table parse_table(std::string_view text, std::string_view file, const KnowsHeading& knows);

}  // namespace anisotet
