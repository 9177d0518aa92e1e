#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace anisotet {

/// A cell's value if a point is the decimal mark, and if a comma is. The other mark, a blank or an
/// apostrophe may stand between thousands. So 6,500 has both, and 88.5 only the first.
struct Readings {
  std::optional<double> with_point, with_comma;

  explicit Readings(std::string_view cell);
  bool is_number() const { return with_point || with_comma; }
  bool is_in_doubt() const { return with_point && with_comma && with_point != with_comma; }
};

/// A blank cell, or a word for no value, such as NaN or a spreadsheet's #N/A.
bool says_no_value(std::string_view cell);

/// One of the numbers that programs write for no value. The smaller ones can be true values too.
bool is_usual_null(double value);

}  // namespace anisotet
