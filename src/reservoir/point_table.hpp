#pragma once

#include <array>

#include "reservoir/csv_lines.hpp"

namespace anisotet {

/// A text file of numbers in columns, such as a survey or a grid.
struct PointTable {
  std::string file;
  /// In small letters, and cut before any unit. Empty if the file has no header.
  std::vector<std::string> headings;
  std::vector<CsvLine> rows;

  /// The first that has one of these headings.
  std::optional<std::size_t> column(const std::vector<std::string_view>& names) const;
  /// Throws InputError if the row has no number there.
  double number(const CsvLine& row, std::size_t column) const;
  /// Those of x, y and z: by their headings, or the only three that there are.
  std::optional<std::array<std::size_t, 3>> place_columns() const;
};

/// Titles may stand before the rows, and comments anywhere. `text` is decoded already.
PointTable parse_point_table(std::string_view text, std::string_view file);

}  // namespace anisotet
