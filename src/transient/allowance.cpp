#include "transient/allowance.hpp"

#include "transient/tuning.hpp"

namespace anisotet {

double Allowance::of_solves() const { return tuning::kSolverShare * tolerance_; }

double Allowance::relaxation(double end, double power) const {
  const double change = timeline_.change_before(end);
  return std::pow(std::max(1.0, timeline_.earliest_after(change) / (end - change)), power);
}

bool Allowance::is_passing(const Step& step, const StepError& error) const {
  return error.scales.has_front && !std::ranges::binary_search(timeline_.outputs, step.end);
}

Shares Allowance::excess_in_space(const Step& step, const StepError& error) const {
  const double most = tuning::kSpaceShare * tolerance_;
  if (is_passing(step, error))
    return {0, error.space.field / (most * tuning::kMostSpaceRelaxation)};
  // The errors at a front do not add up, so no room need be left for that.
  const double allowed = error.scales.has_front ? tuning::kSpaceShareAtFront * tolerance_ : most;
  const double relaxed =
      allowed * std::min(relaxation(step.end, tuning::kSpacePower), tuning::kMostSpaceRelaxation);
  // Initial values that are not resolved stay so.
  const bool is_lasting = timeline_.change_before(step.end) == 0 && !timeline_.initial_level();
  return {error.space.goals / relaxed, error.space.field / (is_lasting ? allowed : relaxed)};
}

double Allowance::excess_in_time(const Step& step, const StepError& error,
                                 const Shares& in_space) const {
  const bool is_first = step.start == timeline_.change_before(step.end);
  // What a step misses of a passing source does not die away.
  const double relaxed =
      timeline_.drifts && !is_first ? 1 : relaxation(step.end, tuning::kTimePower);
  const auto excess = [&](double own, double share, double of_mesh) {
    return own / std::max(share * tolerance_ * relaxed, tuning::kTimeShareOfSpace * of_mesh);
  };
  const double field = excess(error.time.field, tuning::kTimeShare, in_space.field);
  // Rates are infinite at a jump, so no first step has them right.
  if (is_first || is_passing(step, error)) return field;
  return std::max(field, excess(error.time.goals, tuning::kTimeShareOfGoals, in_space.goals));
}

}  // namespace anisotet
