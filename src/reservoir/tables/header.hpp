#pragma once

#include "reservoir/tables/heading.hpp"

/// From the lines of a header to a heading for each column.
namespace anisotet {

/// A cell, or a word between blanks, with the columns of characters that it takes up.
struct Span {
  std::string text;
  std::size_t begin = 0, end = 0;
};

/// The words of a line. What stands in brackets or quotes is one, and a comment's mark is none.
std::vector<Span> spans_of(std::string_view line);

/// The headings of a line with this separator. Between blanks a heading may have several words, so
/// they are joined in the way that gives `columns` headings, if there is one.
std::vector<Span> split_header(std::string_view line, char separator, std::size_t columns);

/// Adds the line above, if it has the first words of some headings, such as "Measured".
bool add_upper_line(std::string_view line, char separator, std::vector<Span>& header);

/// Adds a line below, if it has nothing but units.
bool add_units_line(std::string_view line, char separator, std::vector<Span>& header);

}  // namespace anisotet
