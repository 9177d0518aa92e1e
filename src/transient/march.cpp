#include "transient/march.hpp"

#include "adapt/loop.hpp"
#include "transient/time_stage.hpp"
#include "transient/tuning.hpp"

namespace anisotet {

void march(Mesh mesh, const Problem& problem, const Timeline& timeline, const AdaptOptions& given,
           MarchOptions marching) {
  const StepLog& log = marching.log;
  const ShareDone share_done(timeline);
  AdaptOptions options = given;
  // The bar shows the whole run, whatever phase reports.
  options.progress = [&](std::string_view, double) {
    notify(given.progress, "time", share_done(log.steps.empty() ? 0 : log.steps.back().time));
  };
  RunInTime run{problem,
                options.goals,
                timeline,
                options,
                {options.preconditioner, kDefaultMaxIterations, options.progress}};
  run.problem.is_in_time = true;
  AdaptiveMesh first(std::move(mesh), run.problem, options, remeshes(options));
  const std::size_t elements = element_count(first.whole());
  const Outlook outlook(first.cut(), run.problem, timeline, run.context);
  for (double strictness = 1;; ++marching.log.restarts) {
    TimeStage stage(run, outlook, first, strictness, marching);
    MeshControl control(run.problem, options, elements);
    take_stages(stage, control);
    const std::optional<double> error = stage.missed_by();
    if (!error) return notify(given.progress, "time", 1);
    strictness = stage.strictness() *
                 std::clamp(tuning::kRestartAim * options.tolerance.value_or(1) / *error,
                            tuning::kLeastStrictness, tuning::kMostStrictness);
    marching.log.steps.clear();
    marching.log.storage_drift = 0;
  }
}

}  // namespace anisotet
