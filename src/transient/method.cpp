#include "transient/method.hpp"

#include "transient/output.hpp"
#include "transient/production/production_responses.hpp"
#include "transient/production/surrogate.hpp"
#include "transient/superposition/step_responses.hpp"
#include "transient/tuning.hpp"

namespace anisotet {

Method::Method(const Problem& problem, const Timeline& timeline)
    : inputs_(inputs_of(problem, timeline)),
      kind_(inputs_                                     ? Kind::superposition
            : steps_in_reduced_space(problem, timeline) ? Kind::reduced_steps
                                                        : Kind::steps) {}

RunInTime Method::run_of(const Problem& problem, const Timeline& timeline,
                         const AdaptOptions& options) const {
  RunInTime run{problem,
                options.goals,
                timeline,
                options,
                {options.preconditioner, kDefaultMaxIterations, options.progress}};
  run.context.least_smoothing = least_smoothing(options);
  run.problem.is_in_time = true;
  run.problem.initial = timeline.initial;
  if (kind_ == Kind::reduced_steps) run.context.reuse = tuning::kReuseOfMatrices;
  return run;
}

std::unique_ptr<Responses> Method::responses_on(const Mesh& mesh, RunInTime& run) const {
  if (!inputs_) return std::make_unique<ProductionResponses>(mesh, run);
  const std::vector<Schedule>& wells = run.timeline.schedules;
  const std::vector<Control> controls = acting_controls(switches_after(wells, 0));
  apply_controls(wells, 0, controls, run.problem);
  apply_controls(run.timeline, controls, run.goals);
  return std::make_unique<StepResponses>(mesh, run, *inputs_);
}

}  // namespace anisotet
