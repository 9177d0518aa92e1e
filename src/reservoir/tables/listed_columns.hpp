#pragma once

#include "reservoir/tables/table.hpp"

/// Formats that name one column a line.
namespace anisotet {

using TextLines = std::vector<std::string_view>;

bool is_las(const TextLines& lines);

/// The Log ASCII Standard, wrapped or not. Of version 3 it takes the inclinometry, or else the log.
void read_las(const TextLines& lines, Table& table);

/// Takes the headings of EarthVision's scattered data, Petrel's points or an RMS well. Returns how
/// many lines they end after; zero for any other file.
std::size_t read_listed_columns(const TextLines& lines, Table& table);

}  // namespace anisotet
