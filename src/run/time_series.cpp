#include "run/time_series.hpp"

#include <fmt/format.h>
#include "anisotet/error.hpp"
#include "run/probes.hpp"
#include "run/resume.hpp"
#include "run/summarise.hpp"
#include "run/write_results.hpp"

namespace anisotet {
namespace {

constexpr std::size_t kMostFrames = 12;

/// Nothing unless a well of fixed pressure has flowed against its first direction.
std::optional<std::string> reversal_warning(const History& history, std::size_t well) {
  constexpr double kNotable = 1e-4;
  double largest = 0;
  for (const StepRecord& step : history.log.steps) {
    const WellState& now = step.wells[well];
    if (!now.has_fixed_rate && now.rate * largest < -kNotable * largest * largest)
      return fmt::format(
          "the well \"{}\" flows the other way at t = {:.6g}, with a rate of {:.4g}; give it role "
          "= \"{}\" to shut it instead",
          history.wells[well], step.time, now.rate, largest > 0 ? "producer" : "injector");
    if (now.has_fixed_rate && now.rate * largest < 0) largest = 0;
    if (now.rate * largest >= 0 && std::abs(now.rate) > std::abs(largest)) largest = now.rate;
  }
  return {};
}

}  // namespace

TimeSeries::TimeSeries(const Case& input, const Timeline& timeline, const SolveOptions& options)
    : input_(input), timeline_(timeline), options_(options), files_(input, options) {
  history_.outlets = input_.outlets;
  history_.earliest = timeline_.earliest;
  for (const Probe& probe : input_.probes) {
    if (probe.points.size() == 1) history_.points.push_back(probe.name);
  }
  if (!input_.reservoir) return;
  history_.units = input_.reservoir->units;
  history_.start_date = timeline_.start_date;
  history_.is_gas = input_.reservoir->gas.has_value();
  if (!history_.is_gas) history_.pore_volume = input_.reservoir->pore_volume;
  for (const auto& well : input_.reservoir->wells) history_.wells.push_back(well.name);
}

void TimeSeries::resume(MarchOptions& marching) {
  for (ResumeRecord& record : files_.take_up(input_)) {
    static_cast<Tally&>(history_.log) = record.tally;
    std::ranges::move(record.steps, std::back_inserter(history_.log.steps));
    history_.moments.push_back(std::move(record.moment));
    marching.resume = std::move(record.checkpoint);
    if (is_drawn(history_.moments.size() - 1)) draw_again(history_.moments.size() - 1);
  }
  marching.log = history_.log;
  const auto& [solve, metric, remesh, repair, estimate, measure, transfer] = history_.log.seconds;
  seconds_before_ = solve + metric + remesh + repair + estimate + measure + transfer;
}

/// From the output's file, and so with linear shading. One that is gone is left out.
void TimeSeries::draw_again(std::size_t number) {
  const Moment& moment = history_.moments[number];
  const std::filesystem::path path = options_.out / moment_file(number, moment.is_in_pieces);
  if (!Team::current().from_leader(std::filesystem::exists(path))) return;
  Adapted adapted;
  adapted.mesh = read_own_result(path);
  const auto u = std::ranges::find(adapted.mesh.point_fields, "u", &Field::name);
  if (u == adapted.mesh.point_fields.end()) return;
  adapted.solution.u = u->values;
  adapted.solution.variable = {.name = input_.problem.variable.name,
                               .unit = input_.problem.variable.unit};
  adapted.solution.u_min = moment.record.u_min;
  adapted.solution.u_max = moment.record.u_max;
  frames_.push_back(draw_frame(moment.record.time, adapted, section_planes(input_)));
}

bool TimeSeries::is_drawn(std::size_t number) const {
  const std::size_t count = timeline_.outputs.size(), left = count - 1 - number;
  return !options_.out.empty() && (number == 0 || left % (1 + (count - 1) / kMostFrames) == 0);
}

void TimeSeries::add(Output& output) {
  const Adapted& adapted = output.adapted;
  const Figures& figures = adapted.rounds.back();
  if (figures.estimate) output.record.error = figures.estimate->worst;
  std::vector<std::string> told_at_the_end;
  std::vector<ProbeValues> probes =
      sample_probes(input_.probes, adapted.mesh, adapted.solution, told_at_the_end);
  for (ProbeValues& probe : probes) probe = {probe.name, {}, {}, std::move(probe.u)};
  std::optional<TimeFrame> frame;
  if (is_drawn(output.number))
    frame = draw_frame(output.record.time, adapted, section_planes(input_), input_.problem);
  if (!options_.out.empty()) {
    files_.stage(output.number,
                 result_mesh(adapted.mesh, adapted, output.problem, input_.numbering),
                 std::exchange(output.checkpoint, {}));
  }

  // Nothing from here on can be stopped.
  if (output.number == 0) {
    history_.log.steps.clear();
    history_.moments.clear();
    frames_.clear();
  }
  history_.log.catch_up_with(*output.log);
  history_.moments.push_back({output.record, std::move(probes), figures.estimate, figures.errors,
                              !Team::current().is_alone()});
  history_.is_finished = history_.moments.size() == timeline_.outputs.size();
  if (frame) frames_.push_back(std::move(*frame));
  if (!options_.out.empty()) files_.commit(history_);
}

std::optional<WorstMoment> TimeSeries::worst_moment() const {
  std::optional<WorstMoment> worst;
  std::vector<Control> controls;
  for (const Moment& moment : history_.moments) {
    if (!moment.estimate || (worst && moment.estimate->worst <= worst->estimate.worst)) continue;
    worst = {moment.record.time, *moment.estimate, input_.adapt.goals};
    controls.clear();
    for (const WellState& well : moment.record.wells)
      controls.push_back(well.has_fixed_rate ? Control{} : Control{0, well.value});
  }
  if (!worst) return {};
  apply_controls(timeline_, controls, worst->goals);
  for (const StepRecord& step : history_.log.steps)
    worst->largest_value = std::max({worst->largest_value, -step.u_min, step.u_max});
  return worst;
}

std::vector<std::string> TimeSeries::warnings() const {
  std::vector<std::string> warnings;
  const double reached = history_.moments.back().record.time;
  if (!history_.is_finished) {
    warnings.push_back(fmt::format(
        "the run has not reached its end, {:.9g}; these are the results up to t = {:.9g}",
        timeline_.end(), reached));
  }
  for (std::size_t w = 0; w < history_.wells.size(); ++w) {
    if (const auto turned = reversal_warning(history_, w)) warnings.push_back(*turned);
  }
  // A case that starts from zero or below measures its pressures from some other level.
  if (!input_.reservoir || history_.log.start.u_min <= 0) return warnings;
  const std::size_t told = warnings.size();
  for (std::size_t w = 0; w < history_.wells.size(); ++w) {
    const auto is_dry = [&](const StepRecord& step) {
      return step.wells[w].has_fixed_rate && step.wells[w].value < 0;
    };
    const auto dry = std::ranges::find_if(history_.log.steps, is_dry);
    if (dry == history_.log.steps.end()) continue;
    warnings.push_back(fmt::format(
        "the pressure of the well \"{}\" is below zero by t = {:.4g}, so nothing after that is "
        "real; lower the rate, or give its schedule a pressure from before then",
        history_.wells[w], dry->time));
  }
  const auto empty = std::ranges::find_if(history_.log.steps,
                                          [](const StepRecord& step) { return step.u_min < 0; });
  if (warnings.size() > told || empty == history_.log.steps.end()) return warnings;
  warnings.push_back(
      fmt::format("the pressure in the rock is below zero by t = {:.4g}, so nothing after that "
                  "is real; draw less from it",
                  empty->time));
  return warnings;
}

}  // namespace anisotet
