#include "reservoir/schedule_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text.hpp"
#include "reservoir/tables/numbers.hpp"

namespace anisotet {
namespace {

using ColumnKind = FieldUnit::Kind;

std::string headings_of(const TimeTable& file, const std::vector<std::size_t>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const std::size_t c : columns)
    names.push_back(file.headings[c].text.empty() ? std::to_string(c + 1)
                                                  : fmt::format("\"{}\"", file.headings[c].text));
  return fmt::format("{}", fmt::join(names, ", "));
}

bool names_pressure(const FieldHeading& heading) {
  return (heading.is(ColumnKind::pressure) ||
          heading.has("pressure press p bhp fbhp pwf pbh druck")) &&
         !heading.has(
             "whp thp chp wellhead head tubing casing annulus line dp average avg reservoir");
}

bool names_rate(const FieldHeading& heading) {
  if (heading.has("cum cumulative total gor ratio cut hours hrs") ||
      heading.is(ColumnKind::pressure))
    return false;
  return heading.is(ColumnKind::rate) || heading.is(ColumnKind::volume) ||
         heading.has(
             "rate rates q qo qg qw flow flowrate production prod injection inj oil gas water "
             "liquid");
}

/// Whether a heading has the name as a word of its own, so that A-1 is not found in A-12.
bool names_well(const FieldHeading& heading, const std::string& well) {
  const std::string text = lower_case(heading.text), name = lower_case(well);
  const auto ends_word = [&](std::size_t at) {
    return at >= text.size() || std::string_view(" _:,.([])/").find(text[at]) != text.npos;
  };
  for (std::size_t at = text.find(name); at != text.npos; at = text.find(name, at + 1)) {
    if (ends_word(at - 1) && ends_word(at + name.size())) return true;
  }
  return false;
}

template <class Prefers>
void narrow_to(const TimeTable& file, std::vector<std::size_t>& columns, const Prefers& prefers) {
  const auto is_other = [&](std::size_t c) { return !prefers(file.headings[c]); };
  if (!std::ranges::all_of(columns, is_other)) std::erase_if(columns, is_other);
}

std::size_t chosen_column(const TimeTable& file, const std::string& choice) {
  const std::vector<std::size_t> all = file.columns_of_numbers();
  std::vector<std::size_t> meant = all;
  std::erase_if(meant, [&](std::size_t c) {
    return choice != std::to_string(c + 1) && !equal_ignoring_case(choice, file.headings[c].text) &&
           !equal_ignoring_case(choice, file.headings[c].name);
  });
  if (meant.size() == 1) return meant[0];
  file.table.fail(
      0, fmt::format(
             "\"{}\" is not just one of its columns of numbers; give a number from 1, or one of {}",
             choice, headings_of(file, all)));
}

/// The columns of numbers that may be the well's, and those among them that may be its rate and its
/// pressure.
struct Candidates {
  std::vector<std::size_t> all, rates, pressures;
};

Candidates candidates_in(const TimeTable& file, const ScheduleRequest& request) {
  std::vector<std::size_t> all = file.columns_of_numbers(), rates, pressures;
  narrow_to(file, all, [&](const FieldHeading& own) { return names_well(own, request.well); });
  for (const std::size_t c : all) {
    if (names_rate(file.headings[c]) && !names_pressure(file.headings[c])) rates.push_back(c);
    if (names_pressure(file.headings[c])) pressures.push_back(c);
  }
  const auto is_of_gas = [](const FieldHeading& own) {
    return own.has("gas qg") || (own.unit && own.unit->phase == FieldUnit::Phase::gas);
  };
  narrow_to(file, rates, [&](const FieldHeading& own) { return is_of_gas(own) == request.is_gas; });
  narrow_to(file, rates, [&](const FieldHeading& own) {
    return own.has("injection inj injected") == request.injects;
  });
  return {all, rates, pressures};
}

/// Of the rates, and of the pressures.
std::array<std::optional<std::size_t>, 2> columns_for(const TimeTable& file,
                                                      const ScheduleRequest& request) {
  const auto chosen = [&](const std::string& choice) {
    return choice.empty() ? std::nullopt : std::optional(chosen_column(file, choice));
  };
  if (!request.rate.empty() || !request.pressure.empty())
    return {chosen(request.rate), chosen(request.pressure)};
  const auto [all, rates, pressures] = candidates_in(file, request);
  if (rates.size() > 1 || pressures.size() > 1 || rates.size() + pressures.size() == 0)
    file.table.fail(
        0, fmt::format("it is not clear which column drives the well \"{}\", of {}; choose one, as "
                       "in {{ file = \"...\", rate = 2 }} or pressure = \"BHP\"",
                       request.well, all.empty() ? "none with numbers" : headings_of(file, all)));
  const auto only = [](const std::vector<std::size_t>& columns) {
    return columns.empty() ? std::nullopt : std::optional(columns[0]);
  };
  return {only(rates), only(pressures)};
}

/// In the case's units. A volume is that of the time up to the next row.
std::vector<std::optional<double>> values_in(const TimeTable& file,
                                             std::optional<std::size_t> column,
                                             std::optional<ColumnKind> given_kind,
                                             std::span<const double> times,
                                             const ScheduleRequest& request) {
  std::vector<std::optional<double>> values(times.size());
  if (!column) return values;
  const FieldHeading& heading = file.headings[*column];
  const bool is_daily =
      given_kind == ColumnKind::rate && heading.is(ColumnKind::volume) && times.size() > 1;
  const auto [factor, offset] =
      given_kind ? conversion_of(file.table, heading, is_daily ? ColumnKind::volume : *given_kind,
                                 request.units, request.is_gas)
                 : std::array{1.0, 0.0};
  for (std::size_t r = 0; r < values.size(); ++r) {
    const TableRow& row = file.table.rows[r];
    const std::optional<double> given =
        *column < row.cells.size() ? file.table.value(row, *column) : std::nullopt;
    if (!given || (*given < 0 && is_usual_null(*given))) continue;
    const std::size_t next = std::min(r + 1, times.size() - 1);
    values[r] = factor * *given / (is_daily ? times[next] - times[next - 1] : 1) + offset;
  }
  // Injection is usually listed without its sign.
  const bool injects = (given_kind == ColumnKind::rate || given_kind == ColumnKind::volume) &&
                       (request.injects || heading.has("injection inj injected"));
  if (injects && std::ranges::none_of(values, [](const auto& own) { return own && *own < 0; })) {
    for (std::optional<double>& own : values) {
      if (own && *own > 0) own = -*own;
    }
  }
  return values;
}

}  // namespace

std::array<double, 2> conversion_of(const Table& table, const FieldHeading& heading,
                                    FieldUnit::Kind kind, const Units& units, bool is_gas) {
  if (!heading.unit && heading.unit_text.empty()) return {1, 0};
  const bool is_pressure = kind == ColumnKind::pressure;
  if (!heading.unit || heading.unit->kind != kind ||
      heading.unit->phase == (is_gas ? FieldUnit::Phase::liquid : FieldUnit::Phase::gas))
    table.fail(
        0, fmt::format("the column \"{}\" is in \"{}\", which cannot be converted to {}; give it "
                       "in that, or mend the heading",
                       heading.text, heading.unit_text,
                       is_pressure                ? units.pressure
                       : kind == ColumnKind::rate ? units.rate
                                                  : units.volume));
  const double own = is_pressure
                         ? units.pascals
                         : units.cubic_metres / (kind == ColumnKind::rate ? units.seconds : 1);
  return {heading.unit->size / own, heading.unit->offset / own};
}

std::vector<std::optional<double>> measurements_in(const TimeTable& file,
                                                   std::span<const double> times,
                                                   const MeasuredColumn& wanted,
                                                   const ScheduleRequest& request) {
  if (!wanted.choice.empty())
    return values_in(file, chosen_column(file, wanted.choice), wanted.kind, times, request);
  const auto [all, rates, pressures] = candidates_in(file, request);
  std::vector<std::size_t> meant = wanted.kind == ColumnKind::rate       ? rates
                                   : wanted.kind == ColumnKind::pressure ? pressures
                                                                         : all;
  if (wanted.kind == ColumnKind::volume)
    narrow_to(file, meant, [](const FieldHeading& own) { return own.has("cum cumulative total"); });
  if (meant.empty()) meant = all;
  if (meant.size() != 1)
    file.table.fail(
        0, fmt::format("it is not clear which column is meant, of {}; choose one, as in column = 2",
                       all.empty() ? "none with numbers" : headings_of(file, all)));
  return values_in(file, meant[0], wanted.kind, times, request);
}

std::vector<Control> controls_in(TimeTable& file, std::span<const double> times,
                                 const ScheduleRequest& request) {
  Table& table = file.table;
  if (const auto twice = std::ranges::adjacent_find(times); twice != times.end())
    table.fail(table.rows[twice - times.begin() + 1].line,
               "another row has this time too; give the well one row at a time, and name the well "
               "in each if there are several");
  const auto [of_rates, of_pressures] = columns_for(file, request);
  const auto rates = values_in(file, of_rates, ColumnKind::rate, times, request),
             pressures = values_in(file, of_pressures, ColumnKind::pressure, times, request);
  std::vector<Control> controls;
  std::vector<std::size_t> blanks;
  for (std::size_t r = 0; r < times.size(); ++r) {
    if (rates[r] && pressures[r])
      table.fail(table.rows[r].line,
                 fmt::format("it has both a rate and a pressure, and one follows from the other; "
                             "choose one, as in {{ file = \"...\", pressure = \"{}\" }}",
                             file.headings[of_pressures.value_or(0)].text));
    if (!rates[r] && !pressures[r] && !request.shuts_on_blanks) {
      blanks.push_back(table.rows[r].line);
      continue;
    }
    const Control control{times[r], pressures[r], rates[r].value_or(0)};
    if (controls.empty() || control.value != controls.back().value ||
        control.rate != controls.back().rate)
      controls.push_back(control);
  }
  if (controls.empty())
    table.fail(0, fmt::format("it has no value for the well \"{}\"; fill some in", request.well));
  if (!blanks.empty())
    table.warn(
        blanks[0],
        fmt::format("this row has no value for \"{}\"{}, so the one before goes on; to shut the "
                    "well in on such days, give {{ file = \"...\", blank = \"shut\" }}",
                    request.well,
                    blanks.size() > 1 ? fmt::format(", like {} more", blanks.size() - 1) : ""));
  return controls;
}

}  // namespace anisotet
