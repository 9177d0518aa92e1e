#include "transient/march.hpp"

#include "adapt/loop.hpp"
#include "transient/production/production_responses.hpp"
#include "transient/production/surrogate.hpp"
#include "transient/superposition/step_responses.hpp"
#include "transient/superposition/superposition_stage.hpp"
#include "transient/time_stage.hpp"
#include "transient/tuning.hpp"

namespace anisotet {

namespace {

void take_steps(RunInTime& run, AdaptiveMesh& first, MarchOptions& marching) {
  const Outlook outlook(first.cut(), run.problem, run.timeline, run.context);
  const std::size_t elements = element_count(first.whole());
  for (double strictness = 1;; ++marching.log.restarts) {
    TimeStage stage(run, outlook, first, strictness, marching);
    MeshControl control(run.problem, run.options, tuning::kControlInTime, elements);
    take_stages(stage, control);
    const std::optional<double> error = stage.missed_by();
    if (!error) return;
    strictness = stage.strictness() *
                 std::clamp(tuning::kRestartAim * run.options.tolerance.value_or(1) / *error,
                            tuning::kLeastStrictness, tuning::kMostStrictness);
    marching.log.steps.clear();
    marching.log.storage_drift = 0;
  }
}

}  // namespace

void march(Mesh mesh, const Problem& problem, const Timeline& timeline, const AdaptOptions& given,
           MarchOptions marching) {
  const StepLog& log = marching.log;
  const ShareDone share_done(timeline);
  const std::optional<Inputs> inputs = inputs_of(problem, timeline);
  AdaptOptions options = given;
  const bool has_one_mesh = inputs || steps_in_reduced_space(problem, timeline);
  if (has_one_mesh) {
    options.shapes = tuning::kUsualShapes *
                     (inputs ? inputs->size() : timeline.schedules.size() + 1) *
                     ages_between(timeline.earliest, timeline.end()).size();
  } else {
    options.raises_order = false;
    // The bar shows the whole run, whatever phase reports.
    options.progress = [&](std::string_view phase, double) {
      notify(given.progress, phase.starts_with("Newton") ? phase : "time",
             share_done(log.steps.empty() ? 0 : log.steps.back().time));
    };
  }

  RunInTime run{problem,
                options.goals,
                timeline,
                options,
                {options.preconditioner, kDefaultMaxIterations, options.progress}};
  run.context.least_smoothing = least_smoothing(options);
  run.problem.is_in_time = true;
  if (has_one_mesh && !inputs) run.context.reuse = tuning::kReuseOfMatrices;
  if (!marching.resume) run.problem.initial = timeline.initial;
  AdaptiveMesh first(std::move(mesh), run.problem, options, remeshes(options));
  if (has_one_mesh) {
    const auto make_responses = [&](const Mesh& on) -> std::unique_ptr<Responses> {
      if (!inputs) return std::make_unique<ProductionResponses>(on, run);
      const std::vector<Control> controls = acting_controls(switches_after(timeline.schedules, 0));
      apply_controls(timeline.schedules, 0, controls, run.problem);
      apply_controls(timeline, controls, run.goals);
      return std::make_unique<StepResponses>(on, run, *inputs);
    };
    const bool is_stirred = !inputs && timeline.changes.size() > 1 + timeline.openings.size();
    SuperpositionStage stage(
        run, options, make_responses,
        is_stirred ? tuning::kShareOfStirredResponses : tuning::kShareOfResponses, first, marching);
    MeshControl control(run.problem, options, tuning::kSteadyControl, element_count(first.whole()));
    take_stages(stage, control);
  } else {
    take_steps(run, first, marching);
  }
  notify(given.progress, "time", 1);
}

}  // namespace anisotet
