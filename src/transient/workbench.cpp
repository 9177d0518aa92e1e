#include "transient/workbench.hpp"

#include "anisotet/error.hpp"
#include "core/parallel.hpp"

namespace anisotet {

Workbench::Workbench(std::shared_ptr<const Grid> grid, Setting& setting, const Footing& footing,
                     double first_end)
    : grid_(std::move(grid)), setting_(setting) {
  // Data may be singular at the start, but the capacity must be that of the footing's time.
  const bool must_match = setting.timeline.matrix_varies && footing.grid;
  prepare(must_match ? just_before(footing.time) : first_end);
  if (footing.grid) {
    take_over(footing);
  } else {
    start_ = project_initial(equations(), setting.timeline.initial, richer_system(),
                             keeps_bounds(setting.options));
    start_content_ = initial_content(first_end);
  }
}

double Workbench::initial_content(double first_end) const {
  constexpr double kNearlyZero = 1e-12;
  const Timeline& timeline = setting_.timeline;
  double content = equations().content(start_.u);
  if (!timeline.matrix_varies) return content;
  const double now = std::exchange(*timeline.clock, kNearlyZero * first_end);
  try {
    const Laplacian mass = Capacity(grid_->mesh(), setting_.problem).matrix(equations().system);
    content = parallel_sum(mass.size(), [&](std::size_t v) { return mass.leak[v] * start_.u[v]; });
  } catch (const InputError&) {
    // The storage has no value at the start, so that of the first step stands for it.
  }
  *timeline.clock = now;
  return content;
}

double Workbench::storage_drift() const { return furthest_from(1, factors_); }

void Workbench::prepare(double time) {
  judge_.reset();
  stepper_.reset();
  stepper_ =
      std::make_unique<Stepper>(grid_->mesh(), setting_.problem, setting_.timeline, factors_,
                                setting_.context, setting_.options.order, time, setting_.latest);
  judge_ = std::make_unique<StepJudge>(*stepper_, setting_.timeline, setting_.goals,
                                       setting_.options.progress);
}

void Workbench::begin_period(double first_end) {
  prepare(first_end);
  slope_.clear();
}

void Workbench::take_over(const Footing& footing) {
  const Mesh& before = footing.grid->mesh();
  Earlier earlier{{before, footing.space, footing.u}, {}, footing.held};
  if (!footing.error.empty()) earlier.error.emplace(before, footing.richer_space, footing.error);
  const Locator locator(before);
  const SharedParts parts(earlier.u, locator, grid_->mesh(), equations().system.space);
  factors_ = capacity_factors(equations(), earlier, parts);
  if (!factors_.empty()) stepper_->rebuild(factors_);
  start_ = project_earlier(equations(), earlier, locator, parts, richer_system(),
                           keeps_bounds(setting_.options));
  start_content_ = equations().content(start_.u);
  is_fresh_ = true;
}

Step Workbench::take_step(const Footing& footing, double end, double accuracy) {
  constexpr double kLooserWhole = 3;
  const double length = end - footing.time;
  const Advance start{{start_.u, std::vector<double>(start_.u.size())},
                      slope_,
                      {},
                      footing.grid ? footing.bounds : start_.range};
  Step step{footing.time, end, length, start, start};
  stepper_->step(footing.time, length / 2, accuracy, step.halves);
  step.whole.slope = step.halves.slope;
  stepper_->step(footing.time + length / 2, length / 2, accuracy, step.halves);
  stepper_->step(footing.time, length, kLooserWhole * accuracy, step.whole);
  // From this step's own ends, so that whatever a transfer or a correction loses still shows.
  if (setting_.timeline.matrix_varies)
    step.gain_by_storage =
        equations().content(step.halves.values.u) - start_content_ - step.halves.stored;
  return step;
}

Footing Workbench::stand_on(Step step, StepError error) {
  is_fresh_ = false;
  Footing footing{grid_,  step.end, equations().system.space, {},
                  step.u, {},       equations().mass.leak,    std::move(step.halves.bounds)};
  start_.u = std::move(step.u);
  start_content_ = equations().content(start_.u);
  slope_ = std::move(step.halves.slope);
  if (!error.total) return footing;
  start_.error_loads = judge_->loads_after(error);
  footing.richer_space = judge_->space().system().space;
  footing.error = std::move(error.error);
  return footing;
}

}  // namespace anisotet
