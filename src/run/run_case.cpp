#include "run/run_case.hpp"

#include "adapt/steady_stage.hpp"
#include "anisotet/error.hpp"
#include "casefile/blame.hpp"
#include "casefile/words.hpp"
#include "core/watch.hpp"
#include "estimate/bracket.hpp"
#include "io/input_guard.hpp"
#include "run/accuracy_notes.hpp"
#include "run/curves_of_run.hpp"
#include "run/result_files.hpp"
#include "run/resume.hpp"
#include "run/summarise.hpp"
#include "run/time_series.hpp"
#include "run/write_results.hpp"
#include "transient/march.hpp"

namespace anisotet {
namespace {

/// Gathers the outputs of a run, of which a steady case has one.
class Run {
 public:
  Run(Case input, const SolveOptions& options, const Observer& observer)
      : input_(std::move(input)), options_(options), observer_(observer) {
    input_.adapt.progress = observer.progress;
    input_.adapt.on_round = observer.on_round;
    input_.adapt.goals = goals_of(input_);
    if (input_.timeline) series_.emplace(input_, *input_.timeline, options);
  }

  void solve() {
    MarchOptions marching{[&](Output output) { take(std::move(output)); }, !options_.out.empty()};
    if (series_ && !options_.resume.empty()) series_->resume(marching);
    const AdaptOptions& adapt = input_.adapt;
    blame(input_.origin, input_.origin, [&] {
      if (input_.timeline)
        return march(std::move(input_.mesh), input_.problem, *input_.timeline, adapt,
                     std::move(marching));
      Output output{adapt_and_solve(std::move(input_.mesh), input_.problem, adapt), input_.problem,
                    adapt.goals};
      if (!adapt.wells.empty()) {
        apply_controls(adapt.wells, 0, output.adapted.controls, output.problem);
        pose_well_goals(adapt.wells, output.adapted.controls, output.goals);
      }
      take(std::move(output));
    });
  }

  bool has_output() const { return last_.has_value(); }

  SolvedCase summarise() && {
    Output last = std::move(last_).value_or(Output{});
    Adapted& adapted = last.adapted;
    input_.problem = std::move(last.problem);
    input_.adapt.goals = std::move(last.goals);
    for (auto& well : input_.reservoir ? std::span(input_.reservoir->wells)
                                       : std::span<Completions::Connection>())
      well.pressure = control_in(input_.problem, well.outlet).value;

    Summary summary = begin_summary(input_, adapted.mesh, adapted.solution,
                                    estimated_inflows(input_.adapt.goals, adapted.rounds));
    summary.metric = word_for(input_.adapt.metric);
    summary.bounds_mode = word_for(adapted.bounds);
    add_warnings(summary, adapted.warnings);
    if (series_) add_warnings(summary, series_->warnings());
    if (input_.reservoir) {
      ValueRange pressures{adapted.rounds.back().u_min, adapted.rounds.back().u_max};
      for (const StepRecord& step :
           series_ ? std::span(series_->history().log.steps) : std::span<const StepRecord>())
        pressures.merge({step.u_min, step.u_max});
      if (const auto beyond = gas_range_warning(*input_.reservoir, pressures))
        summary.warnings.push_back(*beyond);
    }
    Stopwatch assuring;
    blame(input_.origin, input_.origin, [&] {
      summary.assurance =
          assure(input_, input_.problem, input_.adapt, adapted, flow_bracket, summary.warnings,
                 series_ ? series_->worst_moment() : std::nullopt);
    });
    adapted.seconds.estimate += assuring.lap();
    summary.rounds = adapted.rounds;
    std::vector<TimeFrame> frames;
    if (series_) std::tie(summary.history, frames) = std::move(*series_).history_and_frames();
    if (input_.reservoir) share_colour_scale(frames);
    add_phases(summary, input_.seconds, adapted.seconds);
    summary.seconds.back().second =
        input_.seconds + watch_.lap() + (series_ ? series_->seconds_before() : 0);
    return {std::move(input_), std::move(adapted), std::move(summary), std::move(frames)};
  }

  /// For a run that has reached its end.
  SolvedCase conclude() && {
    const Observer& observer = observer_;
    SolvedCase solved = std::move(*this).summarise();
    if (solved.input.measured && !solved.input.measured->empty())
      solved.summary.comparisons =
          compare_with_measured(solved, curves_of(solved), solved.summary.warnings);
    if (observer.on_solved) observer.on_solved(solved);
    return solved;
  }

 private:
  void take(Output output) {
    if (series_) series_->add(output);
    last_ = std::move(output);
    if (series_ && observer_.on_moment) observer_.on_moment(series_->history());
  }

  Stopwatch watch_;
  Case input_;
  const SolveOptions& options_;
  const Observer& observer_;
  std::optional<TimeSeries> series_;
  std::optional<Output> last_;
};

/// The first failure is the one to tell of, so this never throws.
void write_what_was_reached(Run&& run, const std::filesystem::path& folder) noexcept {
  try {
    const Watch unstoppable([](std::string_view, double) {});
    finish_and_write(std::move(run).summarise(), {{}, folder, {}, 0, {}});
  } catch (...) {
    return;
  }
}

}  // namespace

SolvedCase solve_case(Case input, const Observer& observer) {
  const SolveOptions no_files;
  Run run(std::move(input), no_files, observer);
  run.solve();
  return std::move(run).conclude();
}

SolveOutcome run_case(Case input, const SolveOptions& options, const Observer& observer) {
  const std::filesystem::path round_file = options.out / kRoundFile;
  if (!input.timeline && !options.resume.empty()) {
    const std::filesystem::path round = std::filesystem::is_directory(options.resume)
                                            ? options.resume / kRoundFile
                                            : options.resume;
    resume_from(round, input);
    allow_mesh_in_place(round, round_file);
  }
  require_result_files(input, options);
  if (!input.timeline && !Team::current().is_alone() && !options.out.empty())
    input.adapt.on_mesh = [&](const Mesh& mesh) { keep_round(round_file, mesh); };
  Run run(std::move(input), options, observer);
  try {
    run.solve();
  } catch (...) {
    // Once a rank has failed, the others can take no common step.
    if (run.has_output() && !options.out.empty() && Team::current().is_alone())
      write_what_was_reached(std::move(run), options.out);
    throw;
  }
  return finish_and_write(std::move(run).conclude(), options);
}

}  // namespace anisotet
