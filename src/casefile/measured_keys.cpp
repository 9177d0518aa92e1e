#include "casefile/measured_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "anisotet/error.hpp"
#include "casefile/fracture_keys.hpp"
#include "casefile/time_file.hpp"
#include "io/input_guard.hpp"
#include "reservoir/schedule_file.hpp"

namespace anisotet {
namespace {

/// Of the longest period: nothing sooner after a change is followed, with wells and without.
constexpr double kYoungestForWells = 1e-5, kYoungestMeasured = 1e-3;
/// Between the ages of two rows that are added for measurements.
constexpr double kRatioOfSamples = 1.3;
constexpr double kBesideOutput = 1e-9;

std::size_t points_in(const Case& made, const ResultName& result) {
  if (result.group != kProbeGroup) return 1;
  return std::ranges::find(made.probes, result.name, &Probe::name)->points.size();
}

void read_noise(const Entry& entry, const Scope& scope, Measured& measured) {
  if (!entry) return;
  Entry number = entry;
  measured.is_noise_relative = entry.is(Entry::Kind::text) && entry.string.ends_with('%');
  if (measured.is_noise_relative) number.string.pop_back();
  measured.noise = scope.positive(number) / (measured.is_noise_relative ? 100 : 1);
}

std::optional<FieldUnit::Kind> kind_of_result(const ResultName& result, const Case& made) {
  if (!made.reservoir) return {};
  return result.is_value_of_u()           ? FieldUnit::Kind::pressure
         : result.part == kCumulativePart ? FieldUnit::Kind::volume
                                          : FieldUnit::Kind::rate;
}

bool is_of_injector(const ResultName& result, const Case& made) {
  return result.group == kWellGroup &&
         std::ranges::find(made.reservoir->wells, result.name, &Completions::Connection::name)
                 ->schedule.role == Schedule::Role::injector;
}

/// Whether each row's values are those of the time up to the next one, as its schedule's are.
bool lists_periods(const Entry& entry, const Document& document) {
  const std::filesystem::path own = entry["file"].file(document.folder);
  return std::ranges::any_of(document.root["well"].items(), [&](const Entry* well) {
    const Entry& schedule = (*well)["schedule"];
    const Entry& name = schedule.is(Entry::Kind::text) ? schedule : schedule["file"];
    return name && is_same_file(name.file(document.folder), own);
  });
}

void read_series(const Entry& entry, const Document& document, const Scope& scope, Case& made,
                 Measured& measured) {
  entry.allow({"file", "result", "noise", "column", "dates", "rows"});
  const ResultName& result = measured.result;
  if (points_in(made, result) != 1)
    entry["result"].fail("in time, only a probe of one point can be measured; give each its own");
  const TimeUse& use = *scope.time_use();
  TimeFile opened(entry, result.group == kWellGroup ? result.name : "", document, use.unit);
  if (opened.times.are_dates && !use.start)
    entry["file"].fail(
        made.reservoir
            ? "its dates need that of t = 0; give it as time.start"
            : "only a [reservoir] has a unit of time, and so dates; give the times as numbers");
  if (!made.reservoir && opened.file.headings[opened.file.time_column].unit)
    opened.file.table.warn(0, "its times have a unit, so they are converted to seconds");
  std::vector<double> times = opened.times_in(use);
  ScheduleRequest request{result.name, made.reservoir ? made.reservoir->units : Units{},
                          made.reservoir && made.reservoir->gas, is_of_injector(result, made)};
  const auto values = measurements_in(
      opened.file, times, {kind_of_result(result, made), column_choice(entry["column"])}, request);

  const bool ends_later = entry["rows"]
                              ? entry["rows"].choice({"moments", "periods"}, "meaning of rows") == 1
                              : lists_periods(entry, document);
  if (ends_later && times.size() > 1) {
    times.push_back(2 * times.back() - times.end()[-2]);
    times.erase(times.begin());
  }
  for (std::size_t r = 0; r < times.size(); ++r) {
    if (!values[r]) continue;
    measured.times.push_back(times[r]);
    measured.values.push_back(*values[r]);
  }
  if (measured.values.empty()) opened.file.table.fail(0, "its column has no value; fill some in");
  measured.note =
      fmt::format("{} values of {}, {}{}", measured.values.size(), result.path(), opened.extent(),
                  ends_later ? ", each at the end of its row's period" : "");
  std::ranges::move(opened.file.table.warnings, std::back_inserter(measured.warnings));
}

void read_values(const Entry& entry, const Scope& scope, const Case& made, Measured& measured) {
  if (entry["file"])
    entry["file"].fail("a steady case has no times; give a `value`, or add a [time] table");
  entry.allow({"result", "value", "noise"});
  const Entry& given = entry.require("value", "2.5");
  for (const Entry* item : given.items()) measured.values.push_back(scope.number(*item));
  if (const std::size_t count = points_in(made, measured.result); count != measured.values.size())
    given.fail(fmt::format("it has {} numbers, and the result has {}; give as many",
                           measured.values.size(), count));
}

}  // namespace

std::vector<ResultName> results_of(const Case& input) {
  std::vector<ResultName> all;
  const auto add = [&](std::string_view group, const std::string& name, const char* part = "") {
    all.push_back({std::string(group), name, part});
  };
  for (const auto& well : input.reservoir ? std::span(input.reservoir->wells)
                                          : std::span<const Completions::Connection>()) {
    add(kWellGroup, well.name, kRatePart);
    add(kWellGroup, well.name, kPressurePart);
    if (input.timeline) add(kWellGroup, well.name, kCumulativePart);
  }
  for (const auto& entry : input.outlets) add(kOutflowGroup, entry.first);
  for (const auto& entry : input.patches) add(kPatchGroup, entry.first);
  for (const Probe& probe : input.probes) add(kProbeGroup, probe.name);
  return all;
}

ResultName find_result(const std::vector<ResultName>& results, std::string_view path) {
  std::vector<std::string> paths;
  for (const ResultName& result : results) {
    if (paths.emplace_back(result.path()) == path) return result;
  }
  const Words known(paths.begin(), paths.end());
  throw InputError(fmt::format("the case has no result \"{}\"; {}(known: {})", path,
                               suggestion(path, known), listing(known)));
}

void read_measured(const Document& document, const Scope& scope, Case& made) {
  made.measured = document.measured;
  if (!made.measured) {
    std::vector<Measured> all;
    for (const Entry* entry : document.root["measured"].items()) {
      if (!entry->is(Entry::Kind::table)) entry->fail_expecting("a [[measured]] table");
      const Entry& path = entry->require("result", "\"wells.W.pressure\"");
      Measured& measured = all.emplace_back(Measured{{}, entry->origin()});
      const std::string& text = path.text();
      path.blame([&] { measured.result = find_result(results_of(made), text); });
      read_noise((*entry)["noise"], scope, measured);
      made.timeline ? read_series(*entry, document, scope, made, measured)
                    : read_values(*entry, scope, made, measured);
    }
    made.measured = std::make_shared<const std::vector<Measured>>(std::move(all));
  }
  for (const Measured& measured : *made.measured) {
    if (!measured.note.empty()) made.files_read.push_back(measured.note);
    std::ranges::copy(measured.warnings, std::back_inserter(made.warnings));
  }
}

void attend_to_measured(const std::vector<Measured>& measured, bool has_own_earliest,
                        Timeline& timeline) {
  double longest = 0;
  for (std::size_t k = 0; k < timeline.changes.size(); ++k)
    longest = std::max(longest, timeline.end_of_period(k) - timeline.changes[k]);
  const double youngest =
      has_own_earliest
          ? timeline.earliest
          : longest * (timeline.schedules.empty() ? kYoungestMeasured : kYoungestForWells);
  std::vector<double> times;
  for (const Measured& own : measured) {
    std::ranges::copy_if(own.times, std::back_inserter(times), [&](double time) {
      return time > 0 && time <= timeline.end() &&
             time - timeline.change_before(just_before(time)) >= youngest;
    });
  }
  if (times.empty()) return;
  std::ranges::sort(times);
  timeline.is_earliest_common = true;
  for (const double time : times) {
    const double change = timeline.change_before(just_before(time)), age = time - change;
    timeline.earliest = std::min(timeline.earliest, age);
    // An output that only rounding parts from it would leave a sliver of a step.
    const bool is_output =
        *std::ranges::lower_bound(timeline.outputs, time * (1 - kBesideOutput)) <=
        time * (1 + kBesideOutput);
    if (is_output) continue;
    if (timeline.samples.empty() || age >= kRatioOfSamples * (timeline.samples.back() - change))
      timeline.samples.push_back(time);
  }
}

}  // namespace anisotet
