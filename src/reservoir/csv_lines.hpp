#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace anisotet {

using CsvCells = std::vector<std::string>;

/// Of two that give as many numbers the earlier is taken. A blank stands for any run of blanks.
inline constexpr std::array kSeparators{';', '\t', '|', ',', ' '};

/// Those of a triangle, which is the least that a row of coordinates has.
inline constexpr long kFewestCoordinates = 9;

struct CsvLine {
  std::size_t number = 0;  ///< From one; where the record starts.
  CsvCells cells;
  bool is_marked = false;  ///< It starts as a comment does, but may be a row with such a name.
};

struct CsvTable {
  std::vector<CsvLine> lines;
  std::vector<std::size_t> odd_lines;  ///< Those that only another separator turns into numbers.
};

/// The records of a table of numbers by RFC 4180, without blank ones. The separator is the one
/// that gives the most numbers in the whole file. Throws InputError, which names `file`, for a
/// quote that would hide rows.
CsvTable read_csv(std::string_view text, std::string_view file);

/// The records that are not blank, with one separator.
std::vector<CsvLine> split_records(std::string_view text, char separator);

/// A finite number, with a decimal point or comma.
std::optional<double> cell_number(std::string cell);

long count_numbers(const CsvCells& cells);

}  // namespace anisotet
