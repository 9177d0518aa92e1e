#include "report/diagnostic.hpp"
#include "model/value_range.hpp"

namespace anisotet {
namespace {

bool has_same_control(const WellState& a, const WellState& b) {
  return a.has_fixed_rate == b.has_fixed_rate &&
         (a.has_fixed_rate ? a.rate == b.rate : a.value == b.value);
}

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

}  // namespace anisotet
