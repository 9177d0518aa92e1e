#include "reservoir/tables/numbers.hpp"

#include <cmath>

#include "io/text.hpp"
#include "reservoir/csv_lines.hpp"
#include "reservoir/tables/words.hpp"

namespace anisotet {
namespace {

bool is_digits(std::string_view text) { return text.find_first_not_of("0123456789") == text.npos; }

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != text.npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
}

std::optional<double> read_with(char decimal, std::string cell) {
  const std::string between{decimal == '.' ? ',' : '.', ' ', '\''};
  if (cell.find_first_of(between) == cell.npos) return cell_number(std::move(cell));
  const std::size_t end = std::min(cell.find(decimal), cell.size());
  if (cell.find_first_of(between, end) != cell.npos) return {};
  const std::size_t sign = cell[0] == '-' || cell[0] == '+';
  const char mark = cell[cell.find_first_of(between)];
  const auto groups = split_at(std::string_view(cell).substr(sign, end - sign), {&mark, 1});
  if (groups[0].empty() || groups[0].size() > 3 || groups[0][0] == '0') return {};
  for (std::size_t k = 0; k < groups.size(); ++k) {
    if (!is_digits(groups[k]) || (k > 0 && groups[k].size() != 3)) return {};
  }
  std::erase_if(cell, [&](char c) { return between.find(c) != between.npos; });
  return cell_number(std::move(cell));
}

}  // namespace

Readings::Readings(std::string_view cell) {
  std::string text(cell);
  if (std::ranges::any_of(text, [](unsigned char c) { return c > 127; })) {
    for (const char* blank : {"\u00a0", "\u202f", "\u2009", "\u2019"})
      replace_all(text, blank, " ");
    replace_all(text, "\u2212", "-");
    if (text.ends_with("°")) text.resize(text.size() - std::string_view("°").size());
  }
  with_point = read_with('.', text);
  with_comma = text.find_first_of(".,") == text.npos ? with_point : read_with(',', text);
}

bool says_no_value(std::string_view cell) {
  return cell.empty() || cell.starts_with('#') ||
         is_word_of(lower_case(cell), "nan -nan na n/a null none undef undefined - -- *");
}

bool is_usual_null(double value) {
  constexpr double kHuge = 1e20;
  if (std::abs(value) >= kHuge) return true;
  for (const double null :
       {-999.0, -999.25, -999.99, -9999.0, -9999.25, -9999.99, -32767.0, -32768.0, -99999.0,
        -999999.0, -9999999.0, 99999.0, 999999.0, 9999900.0, 9999999.0}) {
    if (value == null) return true;
  }
  return false;
}

}  // namespace anisotet
