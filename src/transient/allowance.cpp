#include "transient/allowance.hpp"

namespace anisotet {
namespace {

constexpr double kSpaceShare = 0.55, kTimeShare = 0.08, kTimeShareOfGoals = 0.15,
                 kSolverShare = 0.01;
/// A step need not be more accurate than this share of the mesh's error.
constexpr double kTimeShareOfSpace = 0.2;
/// Errors before the earliest time die away by about these powers of the time since the change.
constexpr double kSpacePower = 0.6, kTimePower = 1.65;
constexpr double kMostSpaceRelaxation = 3.5;

}  // namespace

double Allowance::of_solves() const { return kSolverShare * tolerance_; }

double Allowance::relaxation(double end, double power) const {
  return std::pow(std::max(1.0, timeline_.earliest / (end - timeline_.change_before(end))), power);
}

Shares Allowance::excess_in_space(const Step& step, const StepError& error) const {
  const double most = kSpaceShare * tolerance_;
  const double relaxed = most * std::min(relaxation(step.end, kSpacePower), kMostSpaceRelaxation);
  // Initial values that are not resolved stay so.
  const bool is_lasting =
      timeline_.change_before(step.end) == 0 && !timeline_.initial.is_constant();
  return {error.space.goals / relaxed, error.space.field / (is_lasting ? most : relaxed)};
}

double Allowance::excess_in_time(const Step& step, const StepError& error,
                                 const Shares& in_space) const {
  const bool is_first = step.start == timeline_.change_before(step.end);
  // What a step misses of a passing source does not die away.
  const double relaxed = timeline_.drifts && !is_first ? 1 : relaxation(step.end, kTimePower);
  const auto excess = [&](double own, double share, double of_mesh) {
    return own / std::max(share * tolerance_ * relaxed, kTimeShareOfSpace * of_mesh);
  };
  const double field = excess(error.time.field, kTimeShare, in_space.field);
  // Rates are infinite at a jump, so no first step has them right.
  if (is_first) return field;
  return std::max(field, excess(error.time.goals, kTimeShareOfGoals, in_space.goals));
}

}  // namespace anisotet
