#include "transient/timeline.hpp"

namespace anisotet {

const Control& Schedule::after(double time) const {
  return *(std::ranges::upper_bound(controls, time, {}, &Control::from) - 1);
}

void apply_schedules(const Timeline& timeline, double time, Problem& problem) {
  for (const Schedule& schedule : timeline.schedules) {
    const Control& control = schedule.after(time);
    const auto apply = [&](const std::set<int>& tags, std::map<int, Surface>& conditions) {
      for (const int tag : tags) {
        conditions.at(tag).kind = control.value ? Surface::Kind::value : Surface::Kind::total_rate;
        conditions.at(tag).value = {control.value.value_or(control.rate)};
      }
    };
    apply(schedule.outlet.surfaces, problem.surfaces);
    apply(schedule.outlet.lines, problem.lines);
  }
}

double shortest_wait(const Timeline& timeline) {
  double shortest = kInfinity;
  for (const double output : timeline.outputs) {
    if (output == 0) continue;
    shortest =
        std::min(shortest, output - *(std::ranges::lower_bound(timeline.changes, output) - 1));
  }
  return shortest;
}

}  // namespace anisotet
