#include "remesh/count_control.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace anisotet::remeshing {
namespace {

constexpr double kCountTolerance = 0.02, kDraftCountTolerance = 0.08;
/// A correction that removes less than this share of the miss shows that the geometry forbids it.
constexpr double kLeastResponse = 0.03;
/// One pass cannot follow a larger change of the metric or the density, and the next would
/// overshoot.
constexpr double kLargestCorrection = 1.5, kLargestGrowth = 0.2;
/// A miss that outlasts a correction comes from thin parts, which follow the scale slowly.
constexpr double kPowerInVolume = 2.0 / 3, kPowerInThinParts = 1.1;

}  // namespace

bool CountControl::is_met(std::size_t elements) const {
  return std::abs(missing_share(elements)) <=
         (goal_.draft ? kDraftCountTolerance : kCountTolerance);
}

double CountControl::growth(std::size_t elements, int pass) const {
  const double missing = missing_share(elements);
  // Collapses take back a little of a change in density; the last pass shows how much.
  const double lost = pass > 1 ? std::clamp(missing, -kCountTolerance, kCountTolerance) : 0;
  return std::clamp(missing + lost, -kLargestGrowth, kLargestGrowth);
}

std::optional<double> CountControl::correction(std::size_t elements, int pass) {
  const double missing = missing_share(elements), last = std::exchange(last_missing_, missing);
  const bool stuck = std::abs(missing - last) < kLeastResponse * std::abs(missing);
  stuck_passes_ = stuck && pass > kPassesWithLattices ? stuck_passes_ + 1 : 0;
  if (stuck_passes_ == 2) return {};
  const double power = missing * last > 0 ? kPowerInThinParts : kPowerInVolume;
  return std::clamp(std::pow(1 + missing, power), 1 / kLargestCorrection, kLargestCorrection);
}

}  // namespace anisotet::remeshing
