// How the times of a TimeTable are read.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "reservoir/tables/dates.hpp"
#include "reservoir/tables/numbers.hpp"
#include "reservoir/tables/time_table.hpp"
#include "reservoir/units.hpp"

namespace anisotet {
namespace {

using DateOrder = TimeTable::DateOrder;

std::vector<double> dates_of_rows(const TimeTable& file, DateOrder order) {
  const std::vector<TableRow>& rows = file.table.rows;
  std::vector<DateReadings> dates;
  dates.reserve(rows.size());
  for (const TableRow& row : rows) {
    const DateReadings& date = dates.emplace_back(row.cell(file.time_column));
    if (order == DateOrder::unknown && !(date.day_first && date.month_first))
      order = date.day_first ? DateOrder::day_first : DateOrder::month_first;
  }
  std::vector<double> times;
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const std::string_view cell = rows[r].cell(file.time_column);
    const auto& [day_first, month_first] = dates[r];
    if (order == DateOrder::unknown && dates[r].is_in_doubt())
      file.table.fail(
          rows[r].line,
          fmt::format("\"{}\" may be {} or {}, and no other date shows which; write the year "
                      "first, or give the file as "
                      "{{ file = \"...\", dates = \"day first\" }} or \"month first\"",
                      cell, date_text(day_first.value_or(0)), date_text(month_first.value_or(0))));
    const std::optional<double>& date = order == DateOrder::month_first ? month_first : day_first;
    if (!date)
      file.table.fail(
          rows[r].line,
          fmt::format(
              "\"{}\" is no date with the {} first, as the others are; write all in one way", cell,
              order == DateOrder::month_first ? "month" : "day"));
    const std::optional<double> hour =
        file.hour_column ? time_of_day(rows[r].cell(*file.hour_column)) : 0.0;
    if (!hour) file.table.fail(rows[r].line, "its time of day cannot be read; write it as 06:30");
    times.push_back(*date + *hour);
  }
  return times;
}

/// Under a heading such as "Date": 20240131, or the days that a spreadsheet counts from 1900.
bool turn_into_dates(std::vector<double>& numbers) {
  constexpr double kSpreadsheetDayOf1970 = 25569;
  const auto [least, most] = std::ranges::minmax(numbers);
  const bool has_digits = least > 1e7 && most < 1e8;
  if (!has_digits && (least < 1e4 || most > 1e5)) return false;
  std::vector<double> dates;
  for (const double number : numbers) {
    const long digits = std::lround(number);
    const DateReadings date(
        has_digits ? fmt::format("{}-{}-{}", digits / 10000, digits / 100 % 100, digits % 100)
                   : "");
    if (has_digits && !date.is_date()) return false;
    dates.push_back(has_digits ? date.either()
                               : std::round((number - kSpreadsheetDayOf1970) * si::kDay));
  }
  numbers = std::move(dates);
  return true;
}

TimeTable::Times numbers_of_rows(const TimeTable& file, double unit) {
  const FieldHeading& heading = file.headings[file.time_column];
  std::vector<double> times;
  times.reserve(file.table.rows.size());
  for (const TableRow& row : file.table.rows)
    times.push_back(file.table.number(row, file.time_column));
  if (heading.has("date datum dato datetime") && !heading.is(FieldUnit::Kind::time) &&
      turn_into_dates(times))
    return {times, true};
  if (!heading.unit_text.empty() && !heading.is(FieldUnit::Kind::time))
    file.table.fail(0, fmt::format("the column \"{}\" is in \"{}\", which is no unit of time; give "
                                   "it in days, h, min or s",
                                   heading.text, heading.unit_text));
  const double size = heading.unit ? heading.unit->size : unit;
  for (double& time : times) time = size == unit ? time : time * size / unit;
  return {times, false};
}

}  // namespace

TimeTable::Times TimeTable::sort_by_time(double unit, DateOrder order) {
  std::vector<TableRow>& rows = table.rows;
  Times times = Readings(rows[0].cell(time_column)).is_number()
                    ? numbers_of_rows(*this, unit)
                    : Times{dates_of_rows(*this, order), true};
  std::vector<double>& values = times.values;
  if (values.back() < values.front()) {
    std::ranges::reverse(values);
    std::ranges::reverse(rows);
  }
  if (const auto late = std::ranges::is_sorted_until(values); late != values.end()) {
    const std::size_t r = late - values.begin();
    table.fail(rows[r].line,
               fmt::format("the times are out of order: {} stands beside {}; sort the rows",
                           rows[r].cell(time_column), rows[r - 1].cell(time_column)));
  }
  return times;
}

}  // namespace anisotet
