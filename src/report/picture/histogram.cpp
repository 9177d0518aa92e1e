#include "report/picture/histogram.hpp"

#include <algorithm>
#include <cmath>

namespace anisotet {

Histogram log_histogram(std::span<const float> values, Team& team) {
  constexpr int kBins = 40;
  const auto usable = [](float value) { return value > 0 && std::isfinite(value); };
  Histogram histogram{1, 2, std::vector<double>(kBins)};
  for (const float value : values) {
    if (!usable(value)) continue;
    histogram.low = std::min<double>(histogram.low, value);
    histogram.high = std::max<double>(histogram.high, value);
  }
  histogram.low = team.min(histogram.low);
  histogram.high = team.max(histogram.high);
  const auto count = double(team.sum(values.size()));
  // Rounding alone takes a measure just below 1.
  if (histogram.low > 0.999) histogram.low = 1;
  const double bins_per_log = kBins / std::log(histogram.high / histogram.low);
  for (const float value : values) {
    if (!usable(value)) continue;
    const auto bin = static_cast<int>(std::log(value / histogram.low) * bins_per_log);
    histogram.shares[std::clamp(bin, 0, kBins - 1)] += 1 / count;
  }
  histogram.shares = team.sum(histogram.shares);
  return histogram;
}

}  // namespace anisotet
