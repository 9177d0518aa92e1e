#include "transient/production/reduced_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/watch.hpp"
#include "discrete/pointwise/newton.hpp"
#include "transient/superposition/inputs.hpp"
#include "transient/tuning.hpp"

namespace anisotet {

bool plan_fits(const StepPlan& plan, const Timeline& timeline, std::array<std::size_t, 2> periods) {
  if (plan.size() != periods[1] - periods[0]) return false;
  for (std::size_t k = periods[0]; k < periods[1]; ++k) {
    const std::vector<double>& ends = plan[k - periods[0]];
    if (ends[0] <= timeline.changes[k] || !std::ranges::includes(ends, times_of_rows(timeline, k)))
      return false;
  }
  return true;
}

ReducedRun::ReducedRun(ReducedStepper& stepper, const Timeline& timeline,
                       std::array<std::size_t, 2> periods, double accuracy)
    : stepper_(stepper),
      timeline_(timeline),
      periods_(periods),
      accuracy_(accuracy),
      fineness_(std::min(1.0, std::cbrt(accuracy / tuning::kToleranceOfSteps))),
      level_(timeline.initial_level().value_or(0)) {}

double ReducedRun::least_flow() const {
  return tuning::kLeastOfPeakFlow * tuning::kLeastWellRate * peak_flow_;
}

double ReducedRun::next_end(double time, double row) const {
  const double age = time - jump_, last_age = row - jump_;
  if (age == 0)
    return time +
           std::min(tuning::kFirstReducedShare * fineness_ * last_age, timeline_.longest_step);
  const double by_age =
      std::log(last_age / age) / std::log1p(tuning::kGrowthOfReducedSteps * fineness_);
  const double by_decay =
      (row - time) *
      std::max(decay_ / (tuning::kDecayInReducedStep * fineness_), 1 / timeline_.longest_step);
  const double steps = std::ceil(std::max(by_age, by_decay) - 0.01);
  if (steps <= 1) return row;
  return by_age > by_decay ? jump_ + age * std::pow(last_age / age, 1 / steps)
                           : time + std::min((row - time) / steps, age);
}

ReducedState ReducedRun::stepped(const ReducedState& from, double length, int halvings) {
  constexpr int kMostHalvings = 12;
  if (std::optional<ReducedState> next = stepper_.step(from, length, controls_))
    return std::move(*next);
  if (halvings < kMostHalvings)
    return stepped(stepped(from, length / 2, halvings + 1), length / 2, halvings + 1);
  throw NoSolution(fmt::format(
      "Newton's method finds no way on from t = {:.6g}; if a well has a rate that the rock cannot "
      "deliver or take, give it a lowest_pressure or a highest_pressure",
      time_));
}

std::optional<std::vector<WellSwitch>> ReducedRun::switched(const ReducedState& state) const {
  std::vector<WellSwitch> after = switches_;
  bool any = false;
  for (Eigen::Index w = 0; w < std::ssize(after); ++w)
    any |= after[w].review(state.rates.from_wells[w], level_ + state.well_rises[w]);
  return any ? std::optional(std::move(after)) : std::nullopt;
}

void ReducedRun::accept(double end, ReducedState next, ReducedState& state) {
  state = std::move(next);
  const ProjectedSystem::Flows& rates = state.rates;
  const double before = std::exchange(
      flow_, rates.into_wells.lpNorm<1>() +
                 rates.through_tests.tail(rates.through_tests.size() - 1).lpNorm<1>());
  peak_flow_ = std::max(peak_flow_, flow_);
  const bool decays = time_ > jump_ && flow_ < before && flow_ > least_flow();
  decay_ = decays ? std::log(before / flow_) / (end - time_) : 0;
  time_ = end;
  for (Eigen::Index w = 0; w < std::ssize(controls_); ++w) {
    if (controls_[w].value || controls_[w].rate != 0)
      driven_.note(controls_[w].value.value_or(level_ + state.well_rises[w]));
  }
}

bool ReducedRun::falls_too_fast(const ReducedState& from, const ReducedState& to) const {
  for (Eigen::Index w = 0; w < std::ssize(controls_); ++w) {
    const double rate = from.rates.from_wells[w];
    if (has_switched_[w] && controls_[w].value && std::abs(rate) > least_flow() &&
        to.rates.from_wells[w] / rate < std::exp(-most_decay_))
      return true;
  }
  return false;
}

void ReducedRun::advance(double planned_end, ReducedState& state) {
  // Two wells might otherwise switch each other for ever.
  for (std::size_t tries = 0; time_ < planned_end;) {
    double end = planned_end;
    ReducedState next = stepped(state, end - time_);
    // The decline after a switch has a pace of its own, which no plan has foreseen.
    for (int k = 0; k < tuning::kMostShortenings && falls_too_fast(state, next); ++k)
      next = stepped(state, (end = std::lerp(time_, end, 0.25)) - time_);
    std::optional<std::vector<WellSwitch>> after =
        tries < 4 * switches_.size() ? switched(next) : std::nullopt;
    if (!after) {
      accept(end, std::move(next), state);
      continue;
    }
    ++tries;
    // No first step after a change is accurate enough to show when in it that has happened.
    std::optional<ReducedState> last_good;
    double good = time_, bad = time_ == change_ ? time_ : end;
    while (bad - good > share_of_switches * accuracy_ * (end - change_)) {
      const double middle = (good + bad) / 2;
      next = stepped(state, middle - time_);
      std::optional<std::vector<WellSwitch>> earlier = switched(next);
      (earlier ? bad : good) = middle;
      if (earlier)
        after = std::move(earlier);
      else
        last_good = std::move(next);
    }
    if (last_good) {
      accept(good, std::move(*last_good), state);
      note(state, true);
    }
    switches_ = std::move(*after);
    const std::vector<Control> before = std::exchange(controls_, acting_controls(switches_));
    for (Eigen::Index w = 0; w < std::ssize(controls_) && last_good; ++w) {
      if (controls_[w].value != before[w].value) has_switched_[w] = true;
      const double rate = state.rates.from_wells[w],
                   least = timeline_.schedules[w].after(change_).lowest_rate;
      if (least > 0 && !controls_[w].value && std::abs(controls_[w].rate) < std::abs(rate) / 2)
        jump_ = time_;
    }
  }
}

void ReducedRun::note(const ReducedState& state, bool is_switch) {
  moments_.push_back({time_, change_, is_switch, controls_, state.rates, state.sums.totals,
                      state.slopes, state.well_rises.array() + level_, stepper_.content(state),
                      driven_});
  if (std::ranges::binary_search(sampled, time_))
    moments_.back().further_storing = stepper_.further_storing(state);
}

std::vector<ReducedMoment> ReducedRun::run(ReducedState& state, StepPlan& plan, int parts) {
  const bool leads = plan.empty();
  most_decay_ = 2 * tuning::kDecayInReducedStep * fineness_ / parts;
  plan.resize(periods_[1] - periods_[0]);
  for (std::size_t k = periods_[0]; k < periods_[1]; ++k) {
    heed_stop();
    time_ = jump_ = change_ = timeline_.changes[k];
    switches_ = switches_after(timeline_.schedules, change_);
    controls_ = acting_controls(switches_);
    has_switched_.assign(controls_.size(), false);
    std::vector<double>& ends = plan[k - periods_[0]];
    std::size_t next = 0;
    for (const double row : times_of_rows(timeline_, k)) {
      while (time_ < row) {
        if (leads) ends.push_back(next_end(time_, row));
        const double start = time_, end = ends[next++];
        for (int part = 1; part <= parts; ++part)
          advance(std::lerp(start, end, double(part) / parts), state);
      }
      note(state, false);
    }
  }
  return std::move(moments_);
}

}  // namespace anisotet
