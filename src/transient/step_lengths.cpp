#include "transient/step_lengths.hpp"

#include "transient/tuning.hpp"

namespace anisotet {
namespace {

double length_that_fits(double length, double excess) {
  return excess > 0 ? tuning::kLengthSafety * length / std::cbrt(excess) : kInfinity;
}

}  // namespace

StepLengths::StepLengths(const Timeline& timeline, double start)
    : start_(start),
      wanted_(
          std::min(tuning::kFirstShare * timeline.earliest_after(start),
                   (timeline.drifts ? tuning::kFirstShareOfLongest : 1) * timeline.longest_step)),
      shortest_(std::max(tuning::kShortestShare * wanted_, tuning::kTimeRounding * start)),
      longest_(timeline.longest_step),
      is_dense_(!timeline.schedules.empty()) {}

double StepLengths::next_end(double time, double target) const {
  const double steps = std::ceil((target - time) / std::max(wanted_, shortest_) - 0.1);
  if (steps <= 1) return target;
  return time + (steps <= 3 ? (target - time) / steps : std::max(wanted_, shortest_));
}

bool StepLengths::shorten(double length, double excess) {
  if (length <= 2 * shortest_) return false;
  const double most = std::clamp(length_that_fits(length, excess), length / 8, 0.7 * length);
  while (wanted_ > most) wanted_ /= 2;
  return true;
}

void StepLengths::follow(double end, double length, double excess) {
  const double fits = length_that_fits(length, excess);
  if (fits < 0.95 * wanted_ && wanted_ > shortest_) wanted_ /= 2;
  const double most = std::min(
      {fits, 4 * length, longest_, is_dense_ ? tuning::kDenseShare * (end - start_) : kInfinity});
  while (2 * wanted_ <= most) wanted_ *= 2;
}

}  // namespace anisotet
