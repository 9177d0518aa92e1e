#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace anisotet {

using CsvCells = std::vector<std::string>;

struct CsvLine {
  std::size_t number = 0;  ///< From one.
  CsvCells cells;
};

/// The lines of a table of numbers, without comments and blank rows, whatever separates its cells.
std::vector<CsvLine> csv_lines(std::string_view text);

/// A finite number, with a decimal point or comma.
std::optional<double> cell_number(std::string cell);

}  // namespace anisotet
