#include "discrete/pointwise/limited_laws.hpp"

#include <algorithm>

#include "discrete/tuning.hpp"

namespace anisotet {

LimitedLaws::LimitedLaws(std::span<const Vec3> places, std::span<const double> u,
                         const ValueRange& limits, double scale)
    : within(u.size()),
      places_(places),
      u_(u),
      limits_(limits),
      nudge_(std::min(tuning::kNudgeShare * scale, (limits.highest - limits.lowest) / 2)) {
  for (std::size_t i = 0; i < u.size(); ++i) {
    within[i] = limits.nearest_to(u[i]);
    is_any_beyond_ |= within[i] != u[i];
  }
}

std::vector<double> LimitedLaws::storage_of(const Coefficient<double>& storage) const {
  if (!storage.varies.in_u) return values_of(storage);
  const ValueRange inside{limits_.lowest + nudge_ / 2, limits_.highest - nudge_ / 2};
  std::vector<double> levels(within.size());
  std::ranges::transform(within, levels.begin(), [&](double u) { return inside.nearest_to(u); });
  return storage.at_all(places_, levels);
}

void LimitedLaws::take_source(const Coefficient<double>& source, double share,
                              std::span<double> taken, std::span<double> slopes) const {
  const std::vector<double> values = values_of(source);
  for (std::size_t i = 0; i < values.size(); ++i) taken[i] -= share * values[i];
  if (!source.varies.in_u || (slopes.empty() && !is_any_beyond_)) return;
  const std::vector<double> rises = slopes_within(source);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double rise = share * (within[i] == u_[i] ? rises[i] : std::min(rises[i], 0.0));
    taken[i] -= rise * (u_[i] - within[i]);
    if (!slopes.empty()) slopes[i] -= rise;
  }
}

void LimitedLaws::take_exchange(const Law& law, std::span<double> taken,
                                std::span<double> slopes) const {
  if (law.exchange.is_zero()) return;
  const std::vector<double> values = values_of(law.exchange), ambient = values_of(law.ambient);
  for (std::size_t i = 0; i < values.size(); ++i) taken[i] += values[i] * (u_[i] - ambient[i]);
  if (slopes.empty()) return;
  const std::vector<double> rises = slopes_of(law.exchange);
  for (std::size_t i = 0; i < values.size(); ++i)
    slopes[i] += values[i] + rises[i] * (u_[i] - ambient[i]);
}

}  // namespace anisotet
