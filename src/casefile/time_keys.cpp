#include "casefile/time_keys.hpp"

#include <fmt/core.h>

#include "casefile/schedule_keys.hpp"
#include "formula/borders.hpp"
#include "formula/jumps.hpp"
#include "formula/pulses.hpp"

namespace anisotet {
namespace {

constexpr long kUsualOutputs = 10, kMostOutputs = 9999;
/// Times that differ by less than this share are the same.
constexpr double kSameTime = 1e-12;
/// A change within this share of the whole run counts as one at zero.
constexpr double kInstant = 1e-100;
/// A well's history is accurate from this share of the longest time between two changes on.
constexpr double kEarliestForWells = 1e-3;
constexpr std::size_t kFewestPeriodsOfRecord = 24;
/// So that no step passes over a smooth pulse unawares.
constexpr double kFewestStepsWithT = 20;
/// Of the tolerance: what the step that reaches a pole may hold of its integral, and what is
/// stated for it and for the steps before, which are too long for their halves to show their error.
constexpr double kShareLeftAtPole = 0.02, kShareOfPoles = 0.1;
/// The same for data that drift. What the halves show as those rise and fall cancels, and their
/// error need not.
constexpr double kShareOfDrift = 0.06;
/// Of one expression. Each change takes several steps.
constexpr std::size_t kMostChanges = 100'000;

std::vector<double> read_outputs(const Entry& outputs, double end, const Scope& scope) {
  std::vector<double> times;
  if (!outputs.is(Entry::Kind::list)) {
    const long count = outputs ? scope.count(outputs, 1, kMostOutputs) : kUsualOutputs;
    for (long k = 1; k < count; ++k) times.push_back(end * double(k) / double(count));
  }
  if (std::ssize(outputs.children) > kMostOutputs) outputs.fail_expecting("at most 9999 times");
  for (const Entry& output : outputs.children) {
    const double time = read_time(output, scope);
    if (time < 0 || time > end * (1 + kSameTime)) {
      output.fail(fmt::format("it is {}; give a time from 0 to the end, {}", time, end));
    }
    if (!times.empty() && time <= times.back()) {
      output.fail(
          fmt::format("the times are out of order: {} follows {}; list them ascending, each once",
                      time, times.back()));
    }
    times.push_back(time);
  }
  if (!times.empty() && times.back() >= end * (1 - kSameTime)) times.pop_back();
  times.push_back(end);
  return times;
}

std::vector<double> find_changes(const Timeline& timeline, const TimeUse& use, const Bounds3& box) {
  std::vector<double> times, changes{0};
  for (const auto& [formula, entry] : use.formulas) {
    for (const Formula& steps : switches_in_time(formula)) {
      if (const auto jumps = jump_times(steps, box, timeline.end() / kFewestStepsWithT,
                                        timeline.end(), kMostChanges)) {
        times.insert(times.end(), jumps->begin(), jumps->end());
        continue;
      }
      entry.fail(fmt::format(
          "\"{}\" switches more than {} times before the end, and each takes several steps; give "
          "its mean over a period, or an earlier end",
          entry.string, kMostChanges));
    }
  }
  for (const Schedule& schedule : timeline.schedules) {
    for (const Control& control : schedule.controls) times.push_back(control.from);
  }
  std::ranges::copy(timeline.openings, std::back_inserter(times));
  std::ranges::sort(times);
  for (double time : times) {
    // Rounding must not put an output just after a change.
    const auto output = std::ranges::lower_bound(timeline.outputs, time * (1 - kSameTime));
    if (output != timeline.outputs.end() && *output <= time * (1 + kSameTime)) time = *output;
    // A switch such as t > 0 is the start itself.
    if (time > std::max(changes.back() * (1 + kSameTime), kInstant * timeline.end()) &&
        time < timeline.end())
      changes.push_back(time);
  }
  return changes;
}

/// A long record of a well is no well test, so it need only be right at the end of each row.
double usual_earliest(const Timeline& timeline, bool is_production) {
  std::vector<double> lengths(timeline.changes.size());
  for (std::size_t k = 0; k < lengths.size(); ++k)
    lengths[k] = timeline.end_of_period(k) - timeline.changes[k];
  std::ranges::sort(lengths);
  const double of_test = kEarliestForWells * lengths.back();
  return is_production && lengths.size() > kFewestPeriodsOfRecord
             ? std::max(of_test, lengths[lengths.size() / 2])
             : of_test;
}

/// Returns a time at which a formula is infinite, and no steps come near enough, if there is one.
std::optional<double> find_stops(const TimeUse& use, const Bounds3& box, double tolerance,
                                 Timeline& timeline) {
  std::vector<Formula> formulas;
  formulas.reserve(use.formulas.size());
  for (const auto& [formula, entry] : use.formulas) formulas.push_back(formula);
  const PulseFinder pulses(formulas, box, timeline.end() / kLooksAhead);
  std::vector<double>& stops = timeline.stops;
  std::optional<double> unreached;
  for (std::size_t k = 0; k < timeline.changes.size(); ++k) {
    pulses.add_stops({just_after(timeline.changes[k]), just_before(timeline.end_of_period(k))},
                     stops);
    const std::array ends{timeline.changes[k], timeline.end_of_period(k)};
    for (int side = 0; side < 2; ++side) {
      const std::size_t before = stops.size();
      if (!pulses.add_stops_towards(ends[side], ends[1 - side], kShareLeftAtPole * tolerance,
                                    stops))
        unreached = ends[side];
      if (stops.size() > before) timeline.error_of_drift = kShareOfPoles * tolerance;
    }
  }
  if (timeline.drifts)
    timeline.error_of_drift = std::max(timeline.error_of_drift, kShareOfDrift * tolerance);
  std::ranges::sort(stops);
  return unreached;
}

}  // namespace

Timeline read_timeline(const Entry& root, const Scope& scope) {
  const Entry& table = root["time"];
  table.allow({"end", "outputs", "initial", "earliest", "longest_step", "start"});
  Timeline timeline;
  const double end = read_time(table.require("end", "10"), scope);
  if (end <= 0) table["end"].fail(fmt::format("it is {}; give a value above zero", end));
  timeline.outputs = read_outputs(table["outputs"], end, scope);
  timeline.has_average = bool(root["reservoir"]);
  timeline.start_date = scope.time_use()->start;
  scope.time_use()->end = timeline.end();
  timeline.initial = read_initial(root, scope);
  return timeline;
}

std::optional<Coefficient<double>> read_initial(const Entry& root, const Scope& scope) {
  const Entry &given = root["time"]["initial"], &reservoir = root["reservoir"];
  // A constant of that name goes first.
  if (given.is(Entry::Kind::text) && given.string == "steady" && !root["constants"]["steady"]) {
    if (reservoir["initial_pressure"])
      given.fail("the reservoir has an initial_pressure too; keep only one of the two");
    return {};
  }
  if (reservoir && given)
    given.fail("a reservoir takes an initial_pressure; give it in [reservoir]");
  const Entry& entry = reservoir ? reservoir.require("initial_pressure", "200") : given;
  Coefficient<double> initial = entry ? scope.of_comparison().coefficient(entry) : 0.0;
  initial.set_time(0);
  return initial;
}

/// Each element is paid for in every step. A jump that does not spread would take all there are.
std::size_t usual_most_elements(const Timeline& timeline) {
  return timeline.starts_with_jump() ? 40'000 : 300'000;
}

bool complete_timeline(const Entry& root, const Scope& scope, const Bounds3& box, double tolerance,
                       Timeline& timeline, std::vector<std::string>& warnings) {
  const TimeUse& use = *scope.time_use();
  timeline.drifts = use.function || std::ranges::any_of(use.formulas, [](const auto& used) {
                      return drifts_in_time(used.first);
                    });
  timeline.changes = find_changes(timeline, use, box);
  const std::optional<double> pole = find_stops(use, box, tolerance, timeline);
  if (pole) {
    warnings.push_back(fmt::format(
        "a formula grows so fast towards t = {:.9g} that no steps can follow it, and its integral "
        "may be infinite, so no stated error covers it; limit it with min()",
        *pole));
  }
  const auto is_list = [](const Entry* well) { return (*well)["schedule"].is(Entry::Kind::list); };
  const bool is_production = root["fluid"] || std::ranges::none_of(root["well"].items(), is_list);
  const double usual =
      timeline.schedules.empty() ? kInfinity : usual_earliest(timeline, is_production);
  const Entry& table = root["time"];
  timeline.earliest =
      std::min(shortest_wait(timeline), scope.positive_if_given(table["earliest"]).value_or(usual));
  timeline.is_earliest_common = table["earliest"] || !timeline.schedules.empty();
  timeline.longest_step =
      scope.positive_if_given(table["longest_step"])
          .value_or(use.formulas.empty() && !use.function ? kInfinity
                                                          : timeline.end() / kFewestStepsWithT);
  if (use.function && !table["longest_step"]) {
    warnings.push_back(
        fmt::format("{}: a function's jumps and pulses in t cannot be found beforehand, so one "
                    "that is briefer than the longest step, {:.4g}, "
                    "may be missed; give time.longest_step, or use an expression",
                    *use.function, timeline.longest_step));
  }
  if (timeline.longest_step < 1e-7 * timeline.end()) {
    table["longest_step"].fail("that takes over ten million steps; give a longer one");
  }
  return !pole;
}

}  // namespace anisotet
