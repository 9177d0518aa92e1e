#include "report/picture/scale.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/picture/raster.hpp"

namespace anisotet {
namespace {

/// With just the digits that tell it from its neighbours `step` away, and a bare exponent.
std::string tick_label(double value, double step, double largest) {
  if (value == 0) return "0";
  const auto last_place = static_cast<int>(std::floor(std::log10(step) + 1e-9));
  if (largest >= 1e-3 && (largest < 1e5 || (largest < 1e8 && last_place < 4))) {
    return fmt::format("{:.{}f}", value, std::max(0, -last_place));
  }
  const auto exponent = static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-9));
  return fmt::format("{:.{}g}e{}", value / std::pow(10, exponent),
                     std::max(1, exponent - last_place + 1), exponent);
}

}  // namespace

double ColourScale::share(double value) const {
  return high > low ? std::clamp((value - low) / (high - low), 0.0, 1.0) : 0.5;
}

int ColourScale::fill(double value) const {
  if (bounds.excess(value) > 0) return kOutOfBoundsFill;
  return std::min(kBands - 1, static_cast<int>(share(value) * kBands));
}

ColourScale colour_scale(const Solution& solution) {
  const ValueBounds bounds = solution.shown_verdict().bounds;
  const auto within = [&](double value) {
    return std::clamp(value, bounds.lower.value_or(-kInfinity), bounds.upper.value_or(kInfinity));
  };
  const auto [lowest, highest] = solution.shown_range();
  const Substitution& variable = solution.variable;
  return {
      within(lowest), within(highest), bounds,
      variable.unit.empty() ? variable.name : fmt::format("{} ({})", variable.name, variable.unit)};
}

double round_up(double value) {
  const double decade = std::pow(10, std::floor(std::log10(value)));
  for (const double factor : {1, 2, 5}) {
    if (factor * decade >= value * (1 - 1e-9)) return factor * decade;
  }
  return 10 * decade;
}

std::vector<Tick> linear_ticks(double start, double end, int most) {
  const double low = std::min(start, end), high = std::max(start, end);
  const double largest = std::max(-low, high);
  if (!(high - low > 1e-13 * largest)) return {{0.5, fmt::format("{:.6g}", start)}};
  const double step = round_up((high - low) / (most - 0.5));
  const double first = std::ceil(low / step - 1e-6);
  std::vector<Tick> ticks;
  for (int k = 0; k < most && first + k <= high / step + 1e-6; ++k) {
    const double value = (first + k) * step;
    ticks.push_back({(value - start) / (end - start), tick_label(value, step, largest)});
  }
  return ticks;
}

std::vector<Tick> bar_ticks(const ColourScale& scale) {
  std::vector<Tick> ticks = linear_ticks(scale.low, scale.high, 6);
  const double range = scale.high - scale.low, largest = std::max(-scale.low, scale.high);
  if (!(range > 1e-13 * largest)) return ticks;
  const auto end_tick = [&](double at, double value) {
    const double step = std::pow(10, std::floor(std::log10(range)) - 2);
    std::string label = tick_label(std::round(value / step) * step, step, largest);
    if (label.find('.') != std::string::npos && label.find('e') == std::string::npos) {
      label.erase(label.find_last_not_of('0') + 1);
      if (label.back() == '.') label.pop_back();
    }
    return Tick{at, label};
  };
  const Tick first = end_tick(0, scale.low), last = end_tick(1, scale.high);
  // A label takes about a twentieth of a phone's colour bar for each letter.
  const auto crowds = [](const Tick& a, const Tick& b) {
    return std::abs(a.at - b.at) < double(a.label.size() + b.label.size() + 2) / 44;
  };
  std::vector<Tick> kept{first};
  for (const Tick& tick : ticks) {
    if (!crowds(kept.back(), tick) && !crowds(tick, last)) kept.push_back(tick);
  }
  kept.push_back(last);
  return kept;
}

std::vector<Tick> log_ticks(double start, double end, int most) {
  const double first = std::log10(start), decades = std::log10(end) - first;
  const auto place = [&](double value) { return (std::log10(value) - first) / decades; };
  std::vector<Tick> ticks;
  if (decades < 0.7) {
    ticks = linear_ticks(start, end, most);
    for (Tick& tick : ticks) tick.at = place(std::lerp(start, end, tick.at));
    return ticks;
  }
  const auto stride = static_cast<int>(std::ceil(decades / most));
  const std::vector<double> factors = 3 * decades <= most + 1 ? std::vector<double>{1, 2, 5}
                                      : 2 * decades <= most   ? std::vector<double>{1, 3}
                                                              : std::vector<double>{1};
  for (auto power = static_cast<int>(std::floor(first)); power <= first + decades + 1e-9; ++power) {
    for (const double factor : factors) {
      const double value = factor * std::pow(10, power), at = place(value);
      if (power % stride != 0 || at < -1e-9 || at > 1 + 1e-9) continue;
      const bool plain = start >= 1e-3 && end < 1e5;
      ticks.push_back(
          {at, plain ? fmt::format("{:g}", value) : fmt::format("{:g}e{}", factor, power)});
    }
  }
  return ticks;
}

}  // namespace anisotet
