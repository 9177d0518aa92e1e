#include "model/timeline.hpp"

namespace anisotet {

const Control& Schedule::after(double time) const {
  return *(std::ranges::upper_bound(controls, time, {}, &Control::from) - 1);
}

double Timeline::earliest_after(double change) const {
  if (is_earliest_common) return earliest;
  const auto next = std::ranges::upper_bound(changes, change);
  const double until =
      std::min(*std::ranges::upper_bound(outputs, change), next == changes.end() ? end() : *next);
  return std::max(earliest, until - change);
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

ShareDone::ShareDone(const Timeline& timeline) : timeline_(timeline) {
  for (std::size_t k = 0; k < timeline.changes.size(); ++k) {
    const double length = timeline.end_of_period(k) - timeline.changes[k];
    work_.push_back(work_.back() + std::log1p(length / timeline.earliest));
  }
}

double ShareDone::operator()(double time) const {
  const auto change = std::ranges::upper_bound(timeline_.changes, time) - 1;
  return (work_[change - timeline_.changes.begin()] +
          std::log1p((time - *change) / timeline_.earliest)) /
         work_.back();
}

double shortest_wait(const Timeline& timeline) {
  double shortest = kInfinity;
  for (const double output : timeline.outputs) {
    if (output > 0) shortest = std::min(shortest, output - timeline.change_before(output));
  }
  return shortest;
}

}  // namespace anisotet
