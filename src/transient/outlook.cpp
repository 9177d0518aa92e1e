#include "transient/outlook.hpp"

#include "anisotet/error.hpp"
#include "discrete/pointwise/newton.hpp"
#include "transient/projection.hpp"

namespace anisotet {

Outlook::Outlook(const Mesh& mesh, Problem problem, const Timeline& timeline,
                 SolverContext context) {
  const Traits traits = problem.traits();
  if (!traits.loads_vary && !traits.matrix_varies) return;
  try {
    // What has yet to rise from a steady state is judged against that state's own size.
    if (timeline.initial) run_roughly(mesh, problem, timeline, *timeline.initial, context);
  } catch (const NoSolution&) {
    return;  // Its steps are too long for such laws.
  } catch (const InputError&) {
    // The run itself tells of that if it comes to it, and keeps its output times until then. But
    // the other ranks would wait for this one for ever.
    if (mesh.share) throw;
  }
}

void Outlook::run_roughly(const Mesh& mesh, Problem& problem, const Timeline& timeline,
                          const Coefficient<double>& initial, SolverContext& context) {
  constexpr double kRoughAccuracy = 1e-3;
  Advance advance;
  Sizes peak;
  for (std::size_t k = 0; k < timeline.changes.size(); ++k) {
    const double end = timeline.end_of_period(k);
    const auto end_of_step = [&](double time) {
      const double target = std::min(end, timeline.stop_after(time));
      const double steps = std::ceil((target - time) * kLooksAhead / timeline.end() - 0.1);
      return steps <= 1 ? target : time + (target - time) / steps;
    };
    double time = timeline.changes[k];
    apply_schedules(timeline, time, problem);
    Stepper stepper(mesh, problem, {}, context, 1, end_of_step(time), {just_before(end)});
    if (k == 0) {
      const Projection start = project_initial(*stepper.equations(), initial, nullptr, false);
      advance.values.u = start.u;
      advance.bounds = start.range;
    }
    fit_to_wells(stepper.equations()->system, advance.values.u);
    advance.values.low.resize(advance.values.u.size());
    while (time < end) {
      const double start = std::exchange(time, end_of_step(time));
      stepper.step(start, time - start, kRoughAccuracy, advance);
      const Equations& equations = *stepper.equations();
      const std::vector<double>& u = advance.values.u;
      peak.raise_to(1, sizes_of(equations, advance, u, level_of(timeline, equations, u)));
      peaks_[time] = peak;
    }
  }
}

Sizes Outlook::peak_by(double time) const { return std::prev(peaks_.upper_bound(time))->second; }

}  // namespace anisotet
