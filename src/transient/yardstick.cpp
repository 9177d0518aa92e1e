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

double furthest_from(double level, std::span<const double> values) {
  double furthest = 0;
  for (const double value : values) furthest = std::max(furthest, std::abs(value - level));
  return furthest;
}

}  // namespace

Yardstick::Yardstick(const Yardstick& before, const Timeline& timeline,
                     const StepEquations& equations, const Step& step,
                     const std::vector<Goal>& goals, const GoalReader::Values& values) {
  if (!timeline.schedules.empty())
    field_weight = timeline.changes.size() > 1 ? kFieldWithChanges : kFieldBesideWells;
  const std::vector<double>& held = equations.mass.leak;
  const double capacity = sum_of(held);
  level = timeline.initial.is_constant() ? timeline.initial.constant
                                         : equations.content(step.u) / capacity;
  std::vector<double> change = step.u, image(change.size());
  for (double& value : change) value -= level;
  const double rounding = kLevelRounding * std::abs(level);
  norm_ = std::max({std::sqrt(std::abs(multiply(equations.mass, change, image))),
                    kLeastOfPeak * before.peak_norm_, rounding * std::sqrt(capacity)});
  takes_mean_size = timeline.initial.may_jump;
  size_ = std::max(
      {parallel_sum(held.size(), [&](std::size_t v) { return held[v] * std::abs(change[v]); }),
       kLeastOfPeak * before.peak_size_, rounding * capacity});
  peak_size_ = std::max(before.peak_size_, size_);
  range_ = std::max({furthest_from(0, change), kLeastOfPeak * before.peak_range_, rounding});
  const double stored = parallel_sum(
      held.size(), [&](std::size_t v) { return held[v] * std::abs(step.halves.slope[v]) / 2; });
  flow_ = std::max({stored, step.halves.rates.throughflow, kLeastOfPeakFlow * before.peak_flow_,
                    rounding * capacity / timeline.end()});
  // What swings to and fro is judged by its swing, also as it passes through zero.
  const double memory = timeline.data_vary ? std::pow(1 - step.length / step.end, 2) : 0;
  norm_ = std::max(norm_, memory * before.norm_);
  size_ = std::max(size_, memory * before.size_);
  range_ = std::max(range_, memory * before.range_);
  flow_ = std::max(flow_, memory * before.flow_);
  peak_norm_ = std::max(before.peak_norm_, norm_);
  peak_range_ = std::max(before.peak_range_, range_);
  peak_flow_ = std::max(before.peak_flow_, flow_);
  for (std::size_t g = 0; g < goals.size(); ++g) {
    const Goal& goal = goals[g];
    if (goal.kind == Goal::Kind::rate) {
      const double least = goal.group == kWellGroup ? kLeastWellRate : kLeastOtherRate;
      scales_.push_back(std::max(furthest_from(0, values[g]), least * flow_));
    } else if (goal.kind == Goal::Kind::well_value) {
      scales_.push_back(std::max({furthest_from(timeline.schedules[goal.well].initial, values[g]),
                                  kLeastValue * range_, kLeastOfPeakDrawdown * peak_range_}));
    } else {
      scales_.push_back(std::max(furthest_from(level, values[g]), kLeastValue * range_));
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
  return size > 0 ? size / size_ : 0;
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
