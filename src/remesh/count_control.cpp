#include "remesh/count_control.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace anisotet::remeshing {
namespace {

constexpr double kCountTolerance = 0.02, kDraftCountTolerance = 0.08;
/// A correction that removes less than this share of the miss shows that the geometry forbids it.
constexpr double kLeastResponse = 0.03, kLeastDraftResponse = 0.2;
/// One pass cannot follow a larger change of the metric or the density, and the next would
/// overshoot.
constexpr double kLargestCorrection = 1.5, kLargestGrowth = 0.2;
/// A miss that outlasts a correction comes from thin parts, which follow the scale slowly.
constexpr double kPowerInVolume = 2.0 / 3, kPowerInThinParts = 1.1;

/// The miss that sets off a search, and the runs that it may take.
constexpr double kGrossMiss = 0.045, kGrossDraftMiss = 0.2;
constexpr int kMostRuns = 8;
/// Of the logarithm, until there are runs on both sides; each further one is longer.
constexpr double kLeastScaleStep = 0.1, kDecisiveScaleStep = 1;

}  // namespace

bool CountControl::is_met(std::size_t elements) const {
  return std::abs(missing_share(elements)) <=
         (goal_.draft ? kDraftCountTolerance : kCountTolerance);
}

double CountControl::ceiling() const {
  return goal_.elements > 0 ? (1 + 1.5 * kCountTolerance) * double(goal_.elements) : kInfinity;
}

double CountControl::room(std::size_t elements) const {
  return goal_.elements > 0 ? missing_share(elements) + kCountTolerance : kInfinity;
}

double CountControl::growth(std::size_t elements, int pass) const {
  const double missing = missing_share(elements);
  // Collapses take back a little of a change in density; the last pass shows how much.
  const double lost = pass > 1 ? std::clamp(missing, -kCountTolerance, kCountTolerance) : 0;
  return std::clamp(missing + lost, -kLargestGrowth, kLargestGrowth);
}

std::optional<double> CountControl::correction(std::size_t elements, int pass) {
  const double missing = missing_share(elements), last = std::exchange(last_missing_, missing);
  const bool stuck = std::abs(missing - last) <
                     (goal_.draft ? kLeastDraftResponse : kLeastResponse) * std::abs(missing);
  stuck_passes_ = stuck && (pass > kPassesWithLattices || !has_lattices_) ? stuck_passes_ + 1 : 0;
  if (stuck_passes_ == 2) return {};
  const double power = missing * last > 0 ? kPowerInThinParts : kPowerInVolume;
  return std::clamp(std::pow(1 + missing, power), 1 / kLargestCorrection, kLargestCorrection);
}

bool ScaleSearch::is_called_for(const RemeshGoal& goal, std::size_t at_start, std::size_t now) {
  return double(now) > (1 + (goal.draft ? kGrossDraftMiss : kGrossMiss)) *
                           double(std::max(goal.elements, at_start));
}

ScaleSearch::ScaleSearch(const RemeshGoal& goal, double scale, std::size_t elements)
    : goal_(goal), last_{std::log(scale), excess_of(elements)} {}

std::optional<double> ScaleSearch::next() {
  if (least_miss_ <= (goal_.draft ? kDraftCountTolerance : kCountTolerance) || ++runs_ > kMostRuns)
    return {};
  if (below_ && above_) {
    const double share = below_->excess / (below_->excess - above_->excess);
    scale_ = std::lerp(below_->scale, above_->scale, std::clamp(share, 0.2, 0.8));
  } else {
    const double step =
        std::max(kPowerInThinParts * std::abs(last_.excess), kLeastScaleStep * runs_ * runs_);
    scale_ = last_.scale - std::copysign(step, last_.excess);
  }
  return std::exp(scale_);
}

bool ScaleSearch::record(std::size_t elements) {
  const Run run{scale_, excess_of(elements)}, before = std::exchange(last_, run);
  // A far coarser metric that gives the same count shows that the surfaces need it.
  if (!below_ && run.excess > std::max(0.0, before.excess - kCountTolerance) &&
      before.scale - run.scale > kDecisiveScaleStep)
    runs_ = kMostRuns;
  (run.excess > 0 ? above_ : below_) = run;
  // Of two counts that are as good, the earlier has kept more of the metric's sizes.
  if (std::abs(run.excess) > least_miss_ - kCountTolerance / 4) return false;
  least_miss_ = std::abs(run.excess);
  return true;
}

}  // namespace anisotet::remeshing
