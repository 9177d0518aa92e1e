#include "report/page/time_figures.hpp"

#include "core/format.hpp"
#include "report/diagnostic.hpp"
#include "report/page/assets.hpp"
#include "report/page/charts.hpp"
#include "report/page/figures.hpp"
#include "report/page/html.hpp"
#include "report/time_curve.hpp"

namespace anisotet::html {
namespace {

constexpr std::size_t kMostCurves = 5, kMostDiagnostics = 6;

Series curve(const History& history, std::string name, const StepValue& value,
             AtChange at_change = AtChange::goes_on) {
  return {std::move(name), time_curve(history, value, at_change)};
}

std::string in_unit(const History& history, std::string_view what, std::string_view Units::*unit) {
  return with_unit(what, history.units ? *history.units.*unit : "");
}

LineChart time_chart(const History& history, std::string title, std::vector<Series> series) {
  return {std::move(title),
          in_unit(history, "time", &Units::time),
          false,
          false,
          std::move(series),
          true};
}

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

std::string diagnostic_chart(const History& history, const std::string& well,
                             const Diagnostic& plot) {
  const Units units = history.units.value_or(Units{});
  LineChart chart{plot.is_per_rate ? fmt::format("{}: drawdown over rate ({} per {})", well,
                                                 units.pressure, units.rate)
                                   : fmt::format("{}: pressure change ({})", well, units.pressure),
                  plot.start > 0 ? fmt::format("{} since {:.6g}", units.time, plot.start)
                                 : fmt::format("time ({})", units.time),
                  true,
                  true,
                  {{"change", thinned(plot.change)}, {"derivative", thinned(plot.derivative)}}};
  add_slope_guide(0.5, "slope ½: linear flow", plot.derivative, chart);
  add_slope_guide(0, "level: radial flow", plot.derivative, chart);
  return line_chart(chart);
}

std::string moment_table(const History& history) {
  Table rows{
      {in_unit(history, "Time", &Units::time), "Elements", "u min", "u max", "Content", "Error"}};
  const std::size_t wells = std::min(history.wells.size(), kMostCurves);
  for (std::size_t w = 0; w < wells; ++w) {
    rows[0].push_back(in_unit(history, history.wells[w], &Units::rate));
    rows[0].push_back(in_unit(history, history.wells[w], &Units::pressure));
  }
  for (const Moment& moment : history.moments) {
    const StepRecord& at = moment.record;
    rows.push_back({number(at.time, 6), count(at.elements), number(at.u_min, 6),
                    number(at.u_max, 6), number(at.content, 7),
                    at.error ? percentage(*at.error) : ""});
    for (std::size_t w = 0; w < wells; ++w) {
      rows.back().insert(rows.back().end(),
                         {number(at.wells[w].rate, 4), number(at.wells[w].value, 6)});
    }
  }
  return table(rows);
}

}  // namespace

std::string well_charts(const History& history) {
  if (history.log.steps.empty()) return {};
  if (history.wells.empty()) return {};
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
  rates.log_x = rates.log_y = has_no_fixed_rate && history.log.steps.back().last_change == 0 &&
                              always([](const WellState& well) { return well.rate > 0; });
  std::string charts =
      line_chart(rates) +
      line_chart(
          chart_of(in_unit(history, "Cumulative production", &Units::volume), &WellState::total));
  if (!has_no_fixed_rate)
    charts +=
        line_chart(chart_of(in_unit(history, "Pressure", &Units::pressure), &WellState::value));
  std::size_t shown = 0;
  for (std::size_t w = 0; w < history.wells.size(); ++w) {
    for (const Diagnostic& plot : diagnostics_of(history, w)) {
      if (++shown <= kMostDiagnostics) charts += diagnostic_chart(history, history.wells[w], plot);
    }
  }
  const bool is_cut = shown > kMostDiagnostics || history.wells.size() > kMostCurves;
  return grid(charts) + (is_cut ? note("history.csv has the other wells and changes.") : "");
}

std::string course_figures(const History& history) {
  if (history.log.steps.empty()) return {};
  const auto chart = [&](std::string title, std::vector<Series> series) {
    series.resize(std::min(series.size(), kMostCurves));
    return line_chart(time_chart(history, std::move(title), std::move(series)));
  };
  std::vector<Series> points, outflows;
  for (std::size_t p = 0; p < history.points.size(); ++p) {
    points.push_back(
        curve(history, history.points[p], [&](const StepRecord& step) { return step.points[p]; }));
  }
  for (const auto& entry : history.outlets) {
    const auto rate = [&](const StepRecord& step) { return entry.second.rate(step.rates); };
    const auto flows = [&](const StepRecord& step) { return rate(step) != 0; };
    if (std::ranges::any_of(history.log.steps, flows) &&
        std::ranges::count(history.wells, entry.first) == 0)
      outflows.push_back(curve(history, entry.first, rate, AtChange::jumps));
  }
  std::string charts =
      chart("Probes", points) + chart(in_unit(history, "Outflow", &Units::rate), outflows);
  if (history.wells.empty()) {
    charts += chart("Range of u", {curve(history, "largest", &StepRecord::u_max),
                                   curve(history, "least", &StepRecord::u_min)}) +
              chart("Content", {curve(history, "", &StepRecord::content)});
  }
  const auto percent_off = [](const StepRecord& step) {
    return 100 * step.error.value_or(kInfinity);
  };
  for (LineChart own :
       {time_chart(history, "Estimated error (%)", {curve(history, "", percent_off)}),
        time_chart(history, "Elements", {curve(history, "", [](const StepRecord& step) {
                     return double(step.elements);
                   })})}) {
    own.log_x = history.log.steps.back().last_change == 0;
    charts += line_chart(own);
  }
  return grid(charts) + moment_table(history);
}

std::string section_slider(const std::vector<TimeFrame>& frames, const History& history,
                           std::size_t budget) {
  std::string markup;
  for (const TimeFrame& frame : frames) {
    std::string figures;
    for (const Section& section : frame.sections) {
      figures += section_figure(section, budget / (frames.size() * frame.sections.size()));
    }
    markup += fmt::format("<div data-time=\"t = {}{}\"{}>{}</div>\n", number(frame.time, 6),
                          history.units ? fmt::format(" {}", history.units->time) : "",
                          &frame == &frames.back() ? "" : " hidden", grid(figures));
  }
  return fmt::format(
      R"(<div id="times"><label class="slider"><output></output>)"
      R"(<input type="range" min="0" max="{0}" value="{0}" aria-label="Time"></label>{1}</div>)"
      "\n<script>{2}</script>\n{3}",
      frames.size() - 1, markup, kSliderScript, note("Each time has a colour scale of its own."));
}

}  // namespace anisotet::html
