#include "transient/yardstick.hpp"

#include "core/parallel.hpp"

namespace anisotet {
namespace {

/// Of the most that the solution's size and its flow have been.
constexpr double kLeastOfPeak = 1e-4, kLeastOfPeakFlow = 1e-3;
/// Of the present flow, for a well's rate and for any other.
constexpr double kLeastWellRate = 0.01, kLeastOtherRate = 0.2;
/// Of the present range, for a value. A well's is also this share of the largest range so far.
constexpr double kLeastValue = 0.05, kLeastOfPeakDrawdown = 0.005;
/// After a change, a well soon feels the errors that lay far from it.
constexpr double kFieldBesideWells = 0.25, kFieldWithChanges = 0.7;
/// A change below this share of the level is rounding.
constexpr double kLevelRounding = 1e-10;
/// The peak that is to come counts up to this many times the present time, so that no power of t
/// is taken for a tail. Of all later ones, only this share does.
constexpr double kTimesAhead = 2, kLeastOfLatePeak = 1e-30;

}  // namespace

Yardstick::Yardstick(const Yardstick& before, const Timeline& timeline, const Outlook& outlook,
                     const StepEquations& equations, const Step& step,
                     const std::vector<Goal>& goals, const GoalReader::Values& values)
    : level(level_of(timeline, equations, step.u)),
      takes_mean_size(timeline.initial.may_jump),
      sizes_(sizes_of(equations, step.halves, step.u, level)),
      peak_(before.peak_) {
  if (!timeline.schedules.empty())
    field_weight = timeline.changes.size() > 1 ? kFieldWithChanges : kFieldBesideWells;
  const double capacity = sum_of(equations.mass.leak);
  sizes_.raise_to(kLevelRounding * std::abs(level),
                  {std::sqrt(capacity), capacity, 1, capacity / timeline.end()});
  sizes_.raise_to(kLeastOfPeak, peak_);
  sizes_.flow = std::max(sizes_.flow, kLeastOfPeakFlow * peak_.flow);
  sizes_.raise_to(kLeastOfPeak, outlook.peak_by(kTimesAhead * step.end));
  sizes_.raise_to(kLeastOfLatePeak, outlook.peak_by(timeline.end()));
  // What swings to and fro is judged by its swing, also as it passes through zero.
  const double memory = timeline.data_vary ? std::pow(1 - step.length / step.end, 2) : 0;
  sizes_.raise_to(memory, before.sizes_);
  peak_.raise_to(1, sizes_);
  for (std::size_t g = 0; g < goals.size(); ++g) {
    const Goal& goal = goals[g];
    if (goal.kind == Goal::Kind::rate) {
      const double least = goal.group == kWellGroup ? kLeastWellRate : kLeastOtherRate;
      scales_.push_back(std::max(furthest_from(0, values[g]), least * sizes_.flow));
    } else if (goal.kind == Goal::Kind::well_value) {
      scales_.push_back(std::max({furthest_from(timeline.schedules[goal.well].initial, values[g]),
                                  kLeastValue * sizes_.range, kLeastOfPeakDrawdown * peak_.range}));
    } else {
      scales_.push_back(std::max(furthest_from(level, values[g]), kLeastValue * sizes_.range));
    }
    if (memory > 0 && timeline.schedules.empty())
      scales_[g] = std::max(scales_[g], memory * before.scales_[g]);
  }
}

double Yardstick::relative_error(const std::vector<double>& squares,
                                 const std::vector<double>& capacities) const {
  if (!takes_mean_size) return relative_error(sum_of(squares));
  const double size = parallel_sum(
      squares.size(), [&](std::size_t t) { return std::sqrt(squares[t] * capacities[t]); });
  return size > 0 ? size / sizes_.mean : 0;
}

void Yardstick::judge(ErrorEstimate& estimate) const {
  estimate.judged_by_norm = field_weight == 1;
  for (std::size_t g = 0; g < scales_.size(); ++g) {
    GoalError& error = estimate.goals[g];
    error.scale = scales_[g];
    if (!std::isfinite(error.share()) || error.share() <= estimate.worst) continue;
    estimate.worst = error.share();
    estimate.worst_goal = static_cast<Index>(g);
  }
}

}  // namespace anisotet
