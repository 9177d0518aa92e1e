#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text.hpp"
#include "report/diagnostic.hpp"
#include "report/page/time_charts.hpp"
#include "report/page/time_figures.hpp"

namespace anisotet::html {
namespace {

constexpr std::size_t kMostDiagnostics = 6;

/// A dashed line beside the derivative, where it has this slope over a decade or more.
void add_slope_guide(double slope, const char* name, const CurvePoints& points, LineChart& chart) {
  constexpr double kSlopeSlack = 0.07, kGap = 0.6;
  const auto has_slope = [&](std::size_t k) {
    return std::abs(std::log(points[k][1] / points[k - 1][1]) /
                        std::log(points[k][0] / points[k - 1][0]) -
                    slope) < kSlopeSlack;
  };
  double longest = 10;
  Series guide{name, {}, true};
  for (std::size_t first = 0, k = 1; k < points.size(); ++k) {
    if (!has_slope(k)) first = k;
    const auto [start, height] = points[first];
    if (points[k][0] / start < longest) continue;
    longest = points[k][0] / start;
    guide.points = {{start, kGap * height},
                    {points[k][0], kGap * height * std::pow(longest, slope)}};
  }
  if (!guide.points.empty()) chart.series.push_back(std::move(guide));
}

const char* drawdown_of(const History& history) {
  return history.is_gas ? "Drawdown in pseudo-pressure" : "Drawdown";
}

std::string diagnostic_chart(const History& history, const std::string& well,
                             const Diagnostic& plot, std::span<const Comparison> comparisons) {
  const Units units = history.units.value_or(Units{});
  LineChart chart{plot.is_per_rate
                      ? fmt::format("{}: {} over rate ({} per {})", well,
                                    lower_case(drawdown_of(history)), units.pressure, units.rate)
                      : fmt::format("{}: {}pressure change ({})", well,
                                    history.is_gas ? "pseudo-" : "", units.pressure),
                  plot.start > 0 ? fmt::format("{} since {:.6g}", units.time, plot.start)
                                 : fmt::format("time ({})", units.time),
                  true,
                  true,
                  {{"change", thinned(plot.change)}, {"derivative", thinned(plot.derivative)}}};
  chart.has_square_cycles = true;
  const ResultName shown{std::string(kWellGroup), well,
                         plot.is_per_rate ? kRatePart : kPressurePart};
  for (const Comparison& comparison : comparisons) {
    if (comparison.measured.result != shown) continue;
    const Diagnostic measured = diagnostic_of_measured(plot, comparison);
    if (measured.change.empty()) continue;
    chart.series.push_back({"measured change", measured.change, false, true});
    chart.series.push_back({"measured derivative", measured.derivative, false, true});
  }
  add_slope_guide(0.5, "slope ½: linear flow", plot.derivative, chart);
  add_slope_guide(0, "level: radial flow", plot.derivative, chart);
  return line_chart(chart);
}

std::string horner_chart(const History& history, const std::string& well, const Diagnostic& plot) {
  return line_chart({in_unit(history, well + ": Horner plot", &Units::pressure),
                     "(flowing time + Δt) / Δt",
                     true,
                     false,
                     {{"", thinned(plot.horner)}},
                     true});
}

/// For the wells that produce: the rate against the cumulative, and the plot on which linear flow
/// is a straight line.
std::string decline_charts(const History& history) {
  const Units units = history.units.value_or(Units{});
  LineChart decline{in_unit(history, "Rate against cumulative", &Units::rate),
                    in_unit(history, "cumulative", &Units::volume)},
      linear{
          fmt::format("{} over rate ({} per {})", drawdown_of(history), units.pressure, units.rate),
          fmt::format("√time (√{})", units.time)};
  decline.is_measured = linear.is_measured = true;
  for (std::size_t w = 0; w < std::min(history.wells.size(), kMostCurves); ++w) {
    CurvePoints rates, drawdowns;
    const WellState& first = history.log.start.wells[w];
    std::optional<double> opened;
    for (const StepRecord& step : history.log.steps) {
      const WellState& now = step.wells[w];
      if (now.rate <= 0 || history.is_early(step)) continue;
      if (!opened) opened = step.last_change;
      rates.push_back({now.total, now.rate});
      drawdowns.push_back(
          {std::sqrt(step.time - *opened),
           (first.unknown.value_or(first.value) - now.unknown.value_or(now.value)) / now.rate});
    }
    if (rates.empty()) continue;
    decline.series.push_back({history.wells[w], thinned(rates)});
    linear.series.push_back({history.wells[w], thinned(drawdowns)});
  }
  return line_chart(decline) + line_chart(linear);
}

}  // namespace

std::string well_charts(const History& history, std::span<const Comparison> comparisons) {
  if (history.log.steps.empty() || history.wells.empty()) return {};
  const auto chart_of = [&](std::string title, double WellState::*value) {
    std::vector<Series> series;
    for (std::size_t w = 0; w < std::min(history.wells.size(), kMostCurves); ++w) {
      series.push_back(curve(
          history, history.wells[w], [&](const StepRecord& step) { return step.wells[w].*value; },
          value == &WellState::total ? AtChange::goes_on : AtChange::jumps));
    }
    return time_chart(history, std::move(title), std::move(series));
  };
  const auto always = [&](const auto& holds) {
    return std::ranges::all_of(history.log.steps, [&](const StepRecord& step) {
      return std::ranges::all_of(step.wells, holds);
    });
  };
  const bool has_no_fixed_rate = always([](const WellState& well) { return !well.has_fixed_rate; });
  LineChart rates = chart_of(in_unit(history, "Rate", &Units::rate), &WellState::rate);
  rates.has_square_cycles = rates.log_x = rates.log_y =
      has_no_fixed_rate && history.log.steps.back().last_change == 0 &&
      always([](const WellState& well) { return well.rate > 0; });
  std::string charts =
      line_chart(rates) +
      line_chart(
          chart_of(in_unit(history, "Cumulative production", &Units::volume), &WellState::total));
  if (!has_no_fixed_rate)
    charts +=
        line_chart(chart_of(in_unit(history, "Pressure", &Units::pressure), &WellState::value));
  charts += average_chart(history) + decline_charts(history);
  std::size_t shown = 0;
  for (std::size_t w = 0; w < history.wells.size(); ++w) {
    for (const Diagnostic& plot : diagnostics_of(history, w)) {
      if (++shown <= kMostDiagnostics)
        charts += diagnostic_chart(history, history.wells[w], plot, comparisons) +
                  horner_chart(history, history.wells[w], plot);
    }
  }
  const bool is_cut = shown > kMostDiagnostics || history.wells.size() > kMostCurves;
  return grid(charts) + (is_cut ? note("history.csv has the other wells and changes.") : "");
}

}  // namespace anisotet::html
