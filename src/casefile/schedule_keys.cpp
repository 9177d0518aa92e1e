#include "casefile/schedule_keys.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "casefile/fracture_keys.hpp"
#include "casefile/reservoir_keys.hpp"
#include "casefile/time_file.hpp"
#include "io/text.hpp"
#include "reservoir/schedule_file.hpp"
#include "reservoir/tables/dates.hpp"

namespace anisotet {
namespace {

/// Only with the year first, since anything else may be an expression.
std::optional<double> date_in(const Entry& entry) {
  if (!entry.is(Entry::Kind::text) || entry.string.find('-') != 4 || entry.string.size() < 10)
    return {};
  return DateReadings(entry.string).day_first;
}

bool names_file(const Entry& schedule) {
  return schedule.is(Entry::Kind::text) || schedule["file"];
}

std::vector<Control> controls_from_file(const Entry& schedule, ScheduleRequest request,
                                        const Document& document, const Scope& scope,
                                        Reservoir& reservoir) {
  const TimeUse& use = *scope.time_use();
  if (schedule.is(Entry::Kind::table))
    schedule.allow({"file", "rate", "pressure", "dates", "blank"});
  TimeFile opened(schedule, request.well, document, use.unit);
  TimeTable& file = opened.file;
  request.rate = column_choice(schedule["rate"]);
  request.pressure = column_choice(schedule["pressure"]);
  request.shuts_on_blanks =
      schedule["blank"] && schedule["blank"].choice({"hold", "shut"}, "meaning of a blank") == 1;
  std::vector<Control> controls = controls_in(file, opened.times_in(use), request);
  reservoir.files_read.push_back(
      fmt::format("{} rows for \"{}\", {}", file.table.rows.size(), request.well, opened.extent()));
  if (controls[0].from >= use.end)
    file.table.warn(
        0, fmt::format("the rows of \"{}\" begin after the end of the run; check time.start",
                       request.well));
  if (controls.size() > 1 && controls[1].from <= 0)
    file.table.warn(0,
                    fmt::format("what \"{}\" has done before t = 0 is left out; check time.start",
                                request.well));
  std::ranges::move(file.table.warnings, std::back_inserter(reservoir.warnings));
  while (controls.size() > 1 && controls[1].from <= 0) controls.erase(controls.begin());
  controls[0].from = std::max(controls[0].from, 0.0);
  return controls;
}

/// It keeps those that the table does not give.
Control with_limits(Control control, const Entry& table, const Scope& scope) {
  if (const Entry& given = table["lowest_pressure"]) control.lowest = scope.number(given);
  if (const Entry& given = table["highest_pressure"]) control.highest = scope.number(given);
  if (const Entry& given = table["lowest_rate"]) control.lowest_rate = scope.number(given);
  if (control.lowest_rate < 0)
    table["lowest_rate"].fail_expecting("zero or more, for an injector too");
  if (control.lowest && control.highest && control.lowest > control.highest)
    table.fail("its lowest_pressure is above its highest_pressure; swap them");
  return control;
}

Control read_control(const Entry& table, const Entry& given, Control limits, const Scope& scope) {
  if (!given) table.fail("nothing drives it; add a pressure or a rate");
  if (given.name == "rate")
    limits.rate = scope.number(given);
  else
    limits.value = scope.number(given);
  return limits;
}

std::vector<Control> listed_controls(const Entry& schedule, const Control& limits,
                                     const Scope& scope) {
  if (schedule.items().empty())
    schedule.fail_expecting("a list such as [{ from = 0, rate = 50 }], or a file");
  std::vector<Control> controls;
  for (const Entry* item : schedule.items()) {
    item->allow({"from", "rate", "pressure", "lowest_pressure", "highest_pressure", "lowest_rate"});
    if ((*item)["rate"] && (*item)["pressure"])
      item->fail(
          "it has both a rate and a pressure at one time; keep one, and the other follows from it");
    Control control = read_control(*item, item->one_of({"pressure", "rate"}),
                                   with_limits(limits, *item, scope), scope);
    const Entry& from = item->require("from", "0");
    control.from = read_time(from, scope);
    if (control.from < 0) from.fail_expecting("a time of zero or more");
    if (!controls.empty() && control.from == controls.back().from)
      from.fail(
          "the item before has this time too; give the well one rate or one pressure at a time");
    if (!controls.empty() && control.from < controls.back().from)
      from.fail(fmt::format("the times are out of order: {} follows {}; list them ascending",
                            control.from, controls.back().from));
    controls.push_back(control);
  }
  return controls;
}

void check_controls(const Entry& well, const Schedule& schedule, bool is_gas) {
  for (const Control& control : schedule.controls) {
    const bool draws = schedule.role == Schedule::Role::producer;
    if (schedule.role != Schedule::Role::any && (draws ? control.rate < 0 : control.rate > 0))
      well["role"].fail(
          fmt::format("from t = {:g} the well has the rate {:g}, which flows the other way; a "
                      "negative rate injects",
                      control.from, control.rate));
    if (is_gas && control.value && control.value <= 0)
      well.fail(
          fmt::format("from t = {:g} it has the pressure {:g}; a gas takes absolute pressures, "
                      "which are above zero",
                      control.from, control.value.value_or(0)));
  }
}

}  // namespace

void find_calendar(const Document& document, const Scope& scope) {
  const Entry &root = document.root, &given = root["time"]["start"];
  TimeUse& use = *scope.time_use();
  if (root["reservoir"]) use.unit = read_units(root["reservoir"]).seconds;
  if (given) {
    if (!root["reservoir"])
      given.fail("only a [reservoir] has a unit of time, and so dates; leave it out");
    use.start = date_in(given);
    if (!use.start) given.fail_expecting("a date such as 2025-03-01 or 2025-03-01T06:00:00");
    return;
  }
  const auto note = [&](std::optional<double> date) {
    if (date) use.start = std::min(*date, use.start.value_or(*date));
  };
  std::size_t position = 0;
  for (const Entry* well : root["well"].items()) {
    const std::string name = name_or_number(*well, "well", position++);
    const Entry& schedule = (*well)["schedule"];
    for (const Entry* item : schedule.items()) note(date_in((*item)["from"]));
    if (!names_file(schedule)) continue;
    const TimeTable::Times times = TimeFile(schedule, name, document, use.unit).times;
    if (times.are_dates) note(times.values.front());
  }
}

double read_time(const Entry& entry, const Scope& scope) {
  const std::optional<double> date = date_in(entry);
  if (!date) return scope.number(entry);
  const TimeUse* use = scope.time_use();
  if (!use || !use->start) entry.fail("a date needs that of t = 0; give it as time.start");
  return (*date - *use->start) / use->unit;
}

Schedule read_schedule(const Entry& well, const std::string& name, const Document& document,
                       const Scope& scope, Reservoir& reservoir) {
  Schedule schedule;
  if (const Entry& role = well["role"])
    schedule.role = Schedule::Role(1 + role.choice({"producer", "injector"}, "role"));
  for (const char* key : {"schedule", "start", "initial_pressure"}) {
    if (well[key] && !scope.time_use())
      well[key].fail(fmt::format(
          "a steady case has no {}; add a [time] table, or give only a pressure or a rate", key));
  }
  if (const Entry& start = well["start"]) schedule.start = std::max(0.0, read_time(start, scope));
  const Control limits = with_limits({}, well, scope);
  const bool is_gas = reservoir.fluid.gas.has_value();
  std::vector<Control>& controls = schedule.controls;
  if (const Entry& given = well.one_of({"pressure", "rate", "schedule"});
      given.name != "schedule") {
    controls = {read_control(well, given, limits, scope)};
  } else if (names_file(given)) {
    const ScheduleRequest request{name, is_gas ? units_for_gas(reservoir.units) : reservoir.units,
                                  is_gas, schedule.role == Schedule::Role::injector};
    for (const Control& own : controls_from_file(given, request, document, scope, reservoir))
      controls.push_back(
          {own.from, own.value, own.rate, limits.lowest, limits.highest, limits.lowest_rate});
  } else {
    controls = listed_controls(given, limits, scope);
  }
  // A well is shut until its schedule begins.
  if (controls[0].from > 0) controls.insert(controls.begin(), Control{});
  check_controls(well, schedule, is_gas);
  if (const Entry& own = well["initial_pressure"]) {
    if (!well["wellbore_storage"] || scope.number(well["wellbore_storage"]) == 0)
      own.fail(
          "a well keeps a pressure of its own only by what it stores; give a wellbore_storage "
          "above zero");
    if (schedule.start > 0)
      own.fail("the well does not exist at first; leave out this or its `start`");
    schedule.own_initial = scope.number(own);
  }
  return schedule;
}

}  // namespace anisotet
