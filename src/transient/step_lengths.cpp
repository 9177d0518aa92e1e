#include "transient/step_lengths.hpp"

namespace anisotet {
namespace {

/// No step through a jump is accurate, but what it leaves has died away by the earliest time.
constexpr double kFirstShare = 1.0 / 16;
/// Nor is its error held to the tolerance, so it must not span a source that dies away.
constexpr double kFirstShareOfLongest = 1.0 / 8;
constexpr double kShortestShare = 1e-5, kTimeRounding = 1e-11;
/// Of the time since the change. That gives five or more steps in a decade.
constexpr double kDenseShare = 0.62;
constexpr double kLengthSafety = 0.95;

double length_that_fits(double length, double excess) {
  return excess > 0 ? kLengthSafety * length / std::cbrt(excess) : kInfinity;
}

}  // namespace

StepLengths::StepLengths(const Timeline& timeline, double start)
    : start_(start),
      wanted_(std::min(kFirstShare * timeline.earliest,
                       (timeline.drifts ? kFirstShareOfLongest : 1) * timeline.longest_step)),
      shortest_(std::max(kShortestShare * wanted_, kTimeRounding * start)),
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
  const double most =
      std::min({fits, 4 * length, longest_, is_dense_ ? kDenseShare * (end - start_) : kInfinity});
  while (2 * wanted_ <= most) wanted_ *= 2;
}

}  // namespace anisotet
