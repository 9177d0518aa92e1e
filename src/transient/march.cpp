#include "transient/march.hpp"

#include "adapt/loop.hpp"
#include "transient/method.hpp"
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
  const Method method(problem, timeline);
  const std::optional<Inputs>& inputs = method.inputs();
  AdaptOptions options = given;

  if (method.has_one_mesh()) {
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

  RunInTime run = method.run_of(problem, timeline, options);
  if (marching.resume) run.problem.initial.reset();
  AdaptiveMesh first(std::move(mesh), run.problem, options, remeshes(options));
  if (method.has_one_mesh()) {
    const auto make_responses = [&](const Mesh& on) { return method.responses_on(on, run); };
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
