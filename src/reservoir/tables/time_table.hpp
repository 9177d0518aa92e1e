#pragma once

#include "reservoir/tables/field_units.hpp"
#include "reservoir/tables/table.hpp"

namespace anisotet {

/// A table with a time or a date in each row, as spreadsheets and loggers save it.
struct TimeTable {
  Table table;
  std::vector<FieldHeading> headings{};  ///< One for each column, though it may be empty.
  std::size_t time_column = 0;
  std::optional<std::size_t> hour_column{};  ///< Of the time of day, beside a date.

  /// Those of its rows, which it puts in ascending order.
  struct Times {
    std::vector<double> values;
    bool are_dates;  ///< They are then seconds since 1970. Otherwise they are in the case's unit.
  };
  enum class DateOrder { unknown, day_first, month_first };
  /// `unit` is the case's, in seconds. Throws InputError for a date that can be read in two ways.
  Times sort_by_time(double unit, DateOrder order);

  /// Those beside the time that hold a number in any row.
  std::vector<std::size_t> columns_of_numbers() const;
};

/// `text` is decoded already. Throws InputError if it has no such row.
TimeTable parse_time_table(std::string_view text, std::string_view file);

}  // namespace anisotet
