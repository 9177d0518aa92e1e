#include "run/solve_in_time.hpp"

#include <fmt/core.h>

#include "casefile/settings.hpp"
#include "core/watch.hpp"
#include "run/accuracy_notes.hpp"
#include "run/curved_body.hpp"
#include "run/probes.hpp"
#include "run/result_files.hpp"
#include "run/series_files.hpp"
#include "run/write_results.hpp"
#include "transient/march.hpp"

namespace anisotet {
namespace {

constexpr std::size_t kMostFrames = 12;

/// Gathers the output times of a run.
class TimeRun {
 public:
  TimeRun(Case input, const SolveOptions& options)
      : input_(std::move(input)),
        timeline_(input_.timeline.value_or(Timeline{})),
        options_(options),
        files_(input_, options) {
    history_.outlets = input_.outlets;
    history_.earliest = timeline_.earliest;
    for (const Probe& probe : input_.probes) {
      if (probe.points.size() == 1) history_.points.push_back(probe.name);
    }
    if (!input_.reservoir) return;
    history_.units = input_.reservoir->units;
    for (const auto& well : input_.reservoir->wells) history_.wells.push_back(well.name);
  }

  void run(const MomentListener& on_moment) {
    input_.adapt.progress = options_.progress;
    input_.adapt.goals = goals_of(input_);
    march(std::move(input_.mesh), input_.problem, timeline_,
          leaving_room_for_shape(input_, input_.adapt), [&](Output output, const Course& course) {
            take(std::move(output), course);
            if (on_moment) on_moment(history_);
          });
    history_.is_finished = true;
  }

  bool has_output() const { return last_.has_value(); }

  SolveOutcome finish(const Document& document, double setup, Stopwatch& watch,
                      const SolveOptions& options) && {
    Output last = std::move(last_).value_or(Output{});
    input_.problem = std::move(last.problem);
    input_.adapt.goals = std::move(last.goals);
    if (last.record.time > 0) *timeline_.clock = just_before(last.record.time);
    for (std::size_t w = 0; w < last.record.wells.size() && input_.reservoir; ++w) {
      input_.reservoir->wells[w].pressure =
          timeline_.schedules[w].after(last.record.last_change).value;
    }
    Summary summary = begin_summary(document, input_, last.adapted.mesh, last.adapted.solution);
    summary.metric = word_for(input_.adapt.metric);
    summary.bounds_mode = word_for(last.adapted.bounds);
    add_warnings(summary, last.adapted.warnings);
    warn(summary.warnings);
    for (const StepRecord& step : history_.course.steps) {
      if (worst_)
        worst_->largest_value = std::max({worst_->largest_value, -step.u_min, step.u_max});
    }
    summary.assurance = assure(input_, input_.problem, input_.adapt, last.adapted, nullptr,
                               summary.warnings, worst_);
    summary.rounds = last.adapted.rounds;
    const PhaseSeconds seconds = history_.course.seconds;
    summary.history = std::move(history_);
    add_phases(summary, setup, seconds);
    summary.seconds.back().second = setup + watch.lap();
    return finish_and_write({std::move(input_), std::move(last.adapted), std::move(summary)},
                            options, std::move(frames_));
  }

 private:
  /// All that a stop can break off comes first, so that an output is either whole or not there.
  void take(Output output, const Course& course) {
    add_shape_error(input_, output.problem, output.goals, output.adapted);
    const Adapted& adapted = output.adapted;
    const Figures& figures = adapted.rounds.back();
    if (figures.estimate) output.record.error = figures.estimate->worst;
    std::vector<std::string> told_at_the_end;
    std::vector<ProbeValues> probes =
        sample_probes(input_.probes, adapted.solution.on(adapted.mesh), told_at_the_end);
    for (ProbeValues& probe : probes) probe = {probe.name, {}, {}, std::move(probe.u)};
    std::optional<TimeFrame> frame;
    if (is_drawn(output)) frame = draw_frame(output.record.time, adapted, section_planes(input_));
    if (!options_.out.empty())
      files_.stage(output.number, result_mesh(adapted.mesh, adapted, input_));

    if (output.number == 0) {
      history_.course.steps.clear();
      history_.moments.clear();
      frames_.clear();
      worst_.reset();
    }
    history_.course.catch_up_with(course);
    history_.moments.push_back(
        {output.record, std::move(probes), figures.estimate, figures.errors});
    if (figures.estimate && (!worst_ || figures.estimate->worst > worst_->estimate.worst)) {
      worst_ = {output.record.time, *figures.estimate, output.goals};
    }
    if (frame) frames_.push_back(std::move(*frame));
    last_ = std::move(output);
    if (!options_.out.empty()) files_.commit(history_);
  }

  bool is_drawn(const Output& output) const {
    const std::size_t count = timeline_.outputs.size(), left = count - 1 - output.number;
    return !options_.out.empty() &&
           (output.number == 0 || left % (1 + (count - 1) / kMostFrames) == 0);
  }

  void warn(std::vector<std::string>& warnings) const {
    const double reached = history_.moments.back().record.time;
    if (!history_.is_finished) {
      warnings.push_back(fmt::format(
          "the run has not reached its end, {:.9g}; these are the results up to t = {:.9g}",
          timeline_.end(), reached));
    }
    // A case that starts from zero or below measures its pressures from some other level.
    if (!input_.reservoir || history_.course.start.u_min <= 0) return;
    const std::size_t told = warnings.size();
    for (std::size_t w = 0; w < history_.wells.size(); ++w) {
      const auto is_dry = [&](const StepRecord& step) {
        return step.wells[w].has_fixed_rate && step.wells[w].value < 0;
      };
      const auto dry = std::ranges::find_if(history_.course.steps, is_dry);
      if (dry == history_.course.steps.end()) continue;
      warnings.push_back(fmt::format(
          "the pressure of the well \"{}\" is below zero by t = {:.4g}, so nothing after that is "
          "real; lower the rate, or give its schedule a pressure from before then",
          history_.wells[w], dry->time));
    }
    const auto empty = std::ranges::find_if(history_.course.steps,
                                            [](const StepRecord& step) { return step.u_min < 0; });
    if (warnings.size() > told || empty == history_.course.steps.end()) return;
    warnings.push_back(
        fmt::format("the pressure in the rock is below zero by t = {:.4g}, so nothing after that "
                    "is real; draw less from it",
                    empty->time));
  }

  Case input_;
  Timeline timeline_;
  const SolveOptions& options_;
  SeriesFiles files_;
  History history_;
  std::vector<TimeFrame> frames_;
  std::optional<WorstMoment> worst_;
  std::optional<Output> last_;
};

}  // namespace

SolveOutcome solve_in_time(const Document& document, const SolveOptions& options,
                           const MomentListener& on_moment) {
  Stopwatch watch;
  notify(options.progress, "reading", 0);
  Case input = load_case(document);
  require_result_files(input, options);
  TimeRun run(std::move(input), options);
  const double setup = watch.lap();
  try {
    document.root.blame([&] { run.run(on_moment); });
  } catch (...) {
    const std::exception_ptr cause = std::current_exception();
    try {
      const Watch unstoppable([](std::string_view, double) {});
      if (run.has_output() && !options.out.empty())
        std::move(run).finish(document, setup, watch, {{}, options.out, {}, 0, {}});
    } catch (const Error&) {
      // The first failure is the one to tell of.
    }
    std::rethrow_exception(cause);
  }
  return std::move(run).finish(document, setup, watch, options);
}

}  // namespace anisotet
