#pragma once

#include "discrete/verdict.hpp"
#include "transient/production/reduced_stepper.hpp"
#include "transient/tuning.hpp"

namespace anisotet {

/// A reduced run at one time.
struct ReducedMoment {
  double time, last_change;
  bool is_switch;  ///< It is no row of the timeline, but the time at which a well switches.
  std::vector<Control> controls;
  ProjectedSystem::Flows rates, totals;
  Column slopes, well_values;
  double content;
  ValueRange driven;         ///< The values that the wells have drawn u to, up to now.
  Column further_storing{};  ///< As that of a ReducedStepper, where it is asked for.
};

/// The ends of the steps of each period.
using StepPlan = std::vector<std::vector<double>>;

/// Whether it has a step that ends at each row of these periods.
bool plan_fits(const StepPlan& plan, const Timeline& timeline, std::array<std::size_t, 2> periods);

/// Steps through some periods of a timeline, and switches the wells where they meet their limits.
class ReducedRun {
 public:
  /// The periods are those from the first up to the second. The arguments must outlive it.
  ReducedRun(ReducedStepper& stepper, const Timeline& timeline, std::array<std::size_t, 2> periods,
             double accuracy);

  /// An empty plan is filled as the run goes, and any other is followed, with so many steps for
  /// each of its own. The state ends as that after the last period.
  std::vector<ReducedMoment> run(ReducedState& state, StepPlan& plan, int parts);

  std::vector<double> sampled;  ///< Ascending. The rows at these times get their further storing.

  double share_of_switches = tuning::kShareOfSwitches;  ///< Of the accuracy, for their times.

 private:
  double next_end(double time, double row) const;
  /// In halves, if Newton's method needs them.
  ReducedState stepped(const ReducedState& from, double length, int halvings = 0);
  /// Those after a review of all wells, if any has switched.
  std::optional<std::vector<WellSwitch>> switched(const ReducedState& state) const;
  /// Below this, a flow has died away.
  double least_flow() const;
  bool falls_too_fast(const ReducedState& from, const ReducedState& to) const;
  void advance(double planned_end, ReducedState& state);
  void accept(double end, ReducedState next, ReducedState& state);
  void note(const ReducedState& state, bool is_switch);

  ReducedStepper& stepper_;
  const Timeline& timeline_;
  std::array<std::size_t, 2> periods_;
  double accuracy_, fineness_, level_;
  double most_decay_ = 0;  ///< Of the rate of a well that has switched, in one step.
  double time_ = 0, change_ = 0;
  double jump_ = 0;  ///< The last change, or the last time since at which a rate has jumped.
  std::vector<WellSwitch> switches_;
  std::vector<Control> controls_;
  std::vector<bool> has_switched_;  ///< Since the last change.
  double flow_ = 0, peak_flow_ = 0, decay_ = 0;
  ValueRange driven_;
  std::vector<ReducedMoment> moments_;
};

}  // namespace anisotet
