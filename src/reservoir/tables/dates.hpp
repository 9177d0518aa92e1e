#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace anisotet {

/// A date with any time of day, as seconds since 1970. One such as 03/04/2024 has two readings.
struct DateReadings {
  std::optional<double> day_first, month_first;

  explicit DateReadings(std::string_view text);
  bool is_date() const { return day_first || month_first; }
  bool is_in_doubt() const { return day_first && month_first && day_first != month_first; }
  /// Only for a date.
  double either() const { return day_first.value_or(month_first.value_or(0)); }
};

/// The seconds of a time of day, such as 6:30 or 06:30:15 PM.
std::optional<double> time_of_day(std::string_view text);

/// Such as 2025-03-01, with a time of day unless that is midnight.
std::string date_text(double seconds);

}  // namespace anisotet
