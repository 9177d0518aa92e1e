#include "transient/well_lag.hpp"

#include <cmath>

namespace anisotet {

double error_of_lag(const Goal& goal, const System& system, const Timeline& timeline,
                    const Step& step) {
  if (goal.group != kWellGroup) return 0;
  const Outlet& outlet = timeline.schedules[goal.well].outlet;
  const double age = step.end - timeline.change_before(step.end);
  double all = std::abs(Outlet{outlet.surfaces, {}}.rate(step.halves.rates)), late = 0;
  for (const int tag : outlet.lines) {
    const auto drain = system.problem.drains.find(tag);
    const double own =
        drain == system.problem.drains.end() ? 0 : std::min(1.0, drain->second.lag / age);
    const double flow = std::abs(step.halves.rates.line_outflow.at(tag));
    all += flow;
    late += own * flow;
  }
  // No rate falls faster than with the root of time.
  if (goal.kind == Goal::Kind::rate) return late / 2;
  return (all > 0 ? late / all : 0) * age *
         std::abs(step.halves.slope[system.wells.at(goal.well).node]);
}

}  // namespace anisotet
