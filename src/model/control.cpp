#include "model/control.hpp"

#include <algorithm>

#include "model/value_range.hpp"

namespace anisotet {

const Control& Schedule::after(double time) const {
  return *(std::ranges::upper_bound(controls, time, {}, &Control::from) - 1);
}

bool Schedule::may_switch() const {
  return std::ranges::any_of(controls, [&](const Control& own) {
    return own.lowest || own.highest || own.lowest_rate > 0 || (own.value && role != Role::any);
  });
}

WellSwitch::WellSwitch(const Schedule& schedule, double time) {
  const bool exists = time >= schedule.start;
  const Control control = exists ? schedule.after(time) : Control{0, schedule.initial};
  lowest_rate_ = control.lowest_rate;
  if (control.value) {
    mode_ = Mode::value;
    value_ = std::clamp(*control.value, control.lowest.value_or(-kInfinity),
                        control.highest.value_or(kInfinity));
    least_ = exists && schedule.role == Schedule::Role::producer ? 0 : -kInfinity;
    most_ = exists && schedule.role == Schedule::Role::injector ? 0 : kInfinity;
    return;
  }
  if (std::abs(control.rate) < lowest_rate_) return;
  least_ = most_ = control.rate;
  const std::optional<double>& limit = control.rate > 0 ? control.lowest : control.highest;
  if (!limit) return;
  value_ = *limit;
  // A limit never turns the flow round.
  (control.rate > 0 ? least_ : most_) = 0;
  mode_ = control.rate > 0 ? Mode::most : Mode::least;
}

Control WellSwitch::acting() const {
  if (mode_ == Mode::value) return {0, value_};
  return {0, {}, mode_ == Mode::least ? least_ : most_};
}

bool WellSwitch::review(double rate, double value) {
  if (least_ == most_) return false;
  const Mode before = mode_;
  // A well that rests at its limit must not switch on rounding.
  const double slack = 1e-11 * std::abs(value_);
  if (mode_ != Mode::value) {
    if (mode_ == Mode::most ? value < value_ - slack : value > value_ + slack) mode_ = Mode::value;
  } else if (rate < least_ || rate > most_) {
    mode_ = rate < least_ ? Mode::least : Mode::most;
  } else if (std::abs(rate) < lowest_rate_) {
    least_ = most_ = 0;
    mode_ = Mode::most;
  }
  return mode_ != before;
}

void WellSwitch::follow(const WellSwitch& other) {
  mode_ = other.mode_;
  const bool is_shut = other.lowest_rate_ > 0 && other.least_ == 0 && other.most_ == 0;
  if (is_shut) least_ = most_ = 0;
}

std::vector<WellSwitch> switches_after(const std::vector<Schedule>& schedules, double time) {
  std::vector<WellSwitch> switches;
  switches.reserve(schedules.size());
  for (const Schedule& schedule : schedules) switches.emplace_back(schedule, time);
  return switches;
}

std::vector<Control> acting_controls(const std::vector<WellSwitch>& switches) {
  std::vector<Control> controls(switches.size());
  std::ranges::transform(switches, controls.begin(), &WellSwitch::acting);
  return controls;
}

}  // namespace anisotet
