#pragma once

#include <string>
#include <string_view>
#include <vector>

/// Pieces of a page. Parameters called `markup` are trusted; all other strings are text, and are
/// escaped here.
namespace anisotet::html {

/// Safe in content and in quoted attributes. A very long text is cut short.
std::string escape(std::string_view text);

std::string base64(std::string_view bytes);

/// With this many significant digits.
std::string number(double value, int digits = 4);
/// With its thousands set apart.
std::string count(std::size_t value);
std::string percent(double share);
/// The heading alone if the unit is empty.
std::string with_unit(std::string_view heading, std::string_view unit);

/// The first row holds the headings. A very long table is cut short, and says so.
using Table = std::vector<std::vector<std::string>>;
std::string table(const Table& rows);

std::string note(std::string_view text);
/// Figures in as many columns as fit.
std::string grid(std::string_view markup);
/// Nothing if there is no markup.
std::string part(std::string_view heading, std::string_view markup);
/// The whole page, with its style sheet.
std::string document(std::string_view title, std::string_view subtitle, std::string_view markup);

}  // namespace anisotet::html
