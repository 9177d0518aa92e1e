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

double share_done(const Timeline& timeline, double time) {
  double done = 0, all = 0;
  for (std::size_t k = 0; k < timeline.changes.size(); ++k) {
    const double start = timeline.changes[k];
    const double end = timeline.end_of_period(k);
    all += std::log1p((end - start) / timeline.earliest);
    done += std::log1p((std::clamp(time, start, end) - start) / timeline.earliest);
  }
  return done / all;
}

double shortest_wait(const Timeline& timeline) {
  double shortest = kInfinity;
  for (const double output : timeline.outputs) {
    if (output > 0) shortest = std::min(shortest, output - timeline.change_before(output));
  }
  return shortest;
}

}  // namespace anisotet
