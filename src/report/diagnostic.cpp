#include "report/diagnostic.hpp"
#include <map>
#include "model/value_range.hpp"

namespace anisotet {
namespace {

bool has_same_control(const WellState& a, const WellState& b) {
  return a.has_fixed_rate == b.has_fixed_rate &&
         (a.has_fixed_rate ? a.rate == b.rate : a.value == b.value);
}

/// The sums for a straight line through some points.
struct LineFit {
  double count = 0, x = 0, y = 0, xx = 0, xy = 0, log_age = 0;

  void add(const LineFit& more) {
    *this = {count + more.count, x + more.x,   y + more.y,
             xx + more.xx,       xy + more.xy, log_age + more.log_age};
  }
  double slope() const { return (count * xy - x * y) / (count * xx - x * x); }
};

/// Bourdet's: the slopes on both sides, each weighted by the other's width.
void differentiate(Diagnostic& plot) {
  for (std::size_t k = 1; k + 1 < plot.change.size(); ++k) {
    const auto &before = plot.change[k - 1], &own = plot.change[k], &after = plot.change[k + 1];
    const double left = std::log(own[0] / before[0]), right = std::log(after[0] / own[0]);
    const double slope =
        ((own[1] - before[1]) * right / left + (after[1] - own[1]) * left / right) / (left + right);
    if (slope > 0) plot.derivative.push_back({own[0], slope});
  }
}

}  // namespace

std::vector<Diagnostic> diagnostics_of(const History& history, std::size_t well) {
  std::vector<Diagnostic> plots;
  const WellState& initial = history.log.start.wells[well];
  WellState before = initial;
  double level = 0, flowed = 0;
  const auto u_of = [](const WellState& own) { return own.unknown.value_or(own.value); };
  std::vector<std::array<double, 2>> jumps;  // The times and sizes of those of the rate.
  for (const StepRecord& step : history.log.steps) {
    const WellState& now = step.wells[well];
    if (!has_same_control(now, before)) {
      // A well that meets a limit has made no step.
      const bool is_step = step.last_change >= step.time - step.length * (1 + 1e-9);
      plots.push_back({is_step ? step.last_change : kInfinity, !now.has_fixed_rate});
      level = u_of(before);
      flowed = before.rate != 0 ? before.total / before.rate : 0;
      if (!before.has_fixed_rate) jumps.clear();
      jumps.push_back({step.last_change, now.rate - before.rate});
    }
    before = now;
    if (plots.empty() || plots.back().start == kInfinity || history.is_early(step)) continue;
    Diagnostic& plot = plots.back();
    if (plot.jumps.empty()) plot.jumps = jumps;
    plot.end = step.time;
    plot.level = plot.is_per_rate ? u_of(initial) - u_of(now) : level;
    const double age = step.time - plot.start;
    const double change =
        plot.is_per_rate ? (u_of(initial) - u_of(now)) / now.rate : std::abs(u_of(now) - level);
    if (change > 0 && std::isfinite(change)) plot.change.push_back({age, change});
    if (plot.is_per_rate) continue;
    if (now.rate == 0 && flowed > 0) plot.horner.push_back({(flowed + age) / age, now.value});
    double pace = 0;
    for (const auto& [time, size] : jumps) pace += size / jumps.back()[1] / (step.time - time);
    const double derivative = std::abs(now.slope / pace);
    if (derivative > 0 && std::isfinite(derivative)) plot.derivative.push_back({age, derivative});
  }
  std::erase_if(plots, [](const Diagnostic& plot) {
    return plot.change.empty() || plot.change.back()[0] < 10 * plot.change.front()[0];
  });
  for (Diagnostic& plot : plots) {
    if (plot.is_per_rate) differentiate(plot);
  }
  return plots;
}

Diagnostic diagnostic_of_measured(const Diagnostic& plot, const Comparison& comparison) {
  constexpr double kBinsInDecade = 10;
  const auto& [measured, values, variable] = comparison;
  const std::vector<double>& times = measured.times;
  const auto first =
      std::size_t(std::ranges::upper_bound(times, just_after(plot.start)) - times.begin());
  const auto u_at = [&, &of = variable](double shown) { return of.unknown(of.datum, shown); };
  // The gauge's own pressure at the change, as far as its last value before shows it.
  const double level =
      plot.level + (first > 0 && !plot.is_per_rate
                        ? u_at(measured.values[first - 1]) - u_at(values[first - 1])
                        : 0);
  std::map<int, LineFit> bins;
  for (std::size_t k = first; k < times.size() && just_before(times[k]) <= plot.end; ++k) {
    const double age = times[k] - plot.start;
    const double change =
        plot.is_per_rate ? level / measured.values[k] : u_at(measured.values[k]) - level;
    double place = plot.is_per_rate ? std::log(age) : 0;
    for (const auto& [time, size] : plot.jumps)
      place += plot.is_per_rate ? 0 : size / plot.jumps.back()[1] * std::log(times[k] - time);
    if (std::isfinite(change))
      bins[int(std::floor(kBinsInDecade * std::log10(age)))].add(
          {1, place, change, place * place, place * change, std::log(age)});
  }
  Diagnostic made{plot.start, plot.is_per_rate};
  for (auto own = bins.begin(); own != bins.end(); ++own) {
    LineFit sums = own->second;
    const double age = std::exp(sums.log_age / sums.count);
    if (sums.y != 0) made.change.push_back({age, std::abs(sums.y / sums.count)});
    if (own == bins.begin() || std::next(own) == bins.end()) continue;
    sums.add(std::prev(own)->second);
    sums.add(std::next(own)->second);
    if (const double slope = std::abs(sums.slope()); slope > 0 && std::isfinite(slope))
      made.derivative.push_back({age, slope});
  }
  return made;
}

}  // namespace anisotet
