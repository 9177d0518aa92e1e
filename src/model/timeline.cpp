#include "model/timeline.hpp"

namespace anisotet {

double Timeline::earliest_after(double change) const {
  if (is_earliest_common) return earliest;
  const auto next = std::ranges::upper_bound(changes, change);
  const double until =
      std::min(*std::ranges::upper_bound(outputs, change), next == changes.end() ? end() : *next);
  return std::max(earliest, until - change);
}

void apply_controls(const std::vector<Schedule>& schedules, double time,
                    const std::vector<Control>& controls, Problem& problem) {
  for (std::size_t w = 0; w < schedules.size(); ++w) {
    const Control& control = controls[w];
    const bool exists = time >= schedules[w].start;
    const auto apply = [&](Surface& condition, bool holds) {
      condition.kind = !holds          ? Surface::Kind::free
                       : control.value ? Surface::Kind::value
                                       : Surface::Kind::total_rate;
      condition.value = {control.value.value_or(control.rate)};
    };
    for (const int tag : schedules[w].outlet.surfaces) apply(problem.surfaces.at(tag), exists);
    for (const int tag : schedules[w].outlet.lines) {
      const auto drain = problem.drains.find(tag);
      if (drain != problem.drains.end()) drain->second.is_absent = !exists;
      apply(problem.lines.at(tag), exists || drain != problem.drains.end());
    }
  }
  for (auto& [tag, surface] : problem.surfaces) surface.is_closed = time < surface.opens_at;
  for (auto& [region, law] : problem.materials) {
    if (law.opening)
      law.diffusion = time < law.opening->time ? law.opening->before : law.opening->after;
  }
}

void apply_schedules(const Timeline& timeline, double time, Problem& problem) {
  apply_controls(timeline.schedules, time,
                 acting_controls(switches_after(timeline.schedules, time)), problem);
}

Control control_in(const Problem& problem, const Outlet& outlet) {
  // Drains come first among the lines, and keep their condition while the well is absent.
  const Surface& condition = outlet.lines.empty() ? problem.surfaces.at(*outlet.surfaces.begin())
                                                  : problem.lines.at(*outlet.lines.begin());
  if (condition.kind == Surface::Kind::total_rate) return {0, {}, condition.value.constant};
  return {0, condition.value.constant};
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
