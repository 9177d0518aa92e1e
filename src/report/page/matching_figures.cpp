#include "report/page/matching_figures.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/format.hpp"
#include "report/page/charts.hpp"
#include "report/page/html.hpp"
#include "report/page/time_charts.hpp"
#include "report/time_curve.hpp"

namespace anisotet::html {
namespace {

constexpr std::size_t kMostMatchedCharts = 8;

std::string title_of(const History& history, const ResultName& result) {
  return in_unit(history, result.path(),
                 result.is_value_of_u()           ? &Units::pressure
                 : result.part == kCumulativePart ? &Units::volume
                                                  : &Units::rate);
}

template <class Value>
CurvePoints points_at(const std::vector<double>& times, const Value& value) {
  CurvePoints points;
  for (std::size_t k = 0; k < times.size(); ++k) {
    if (std::isfinite(value(k))) points.push_back({times[k], value(k)});
  }
  return thinned(points);
}

Series dots_of(const Measured& measured) {
  return {"measured", points_at(measured.times, [&](std::size_t k) { return measured.values[k]; }),
          false, true};
}

std::string comparison_charts(const History& history, const Comparison& own) {
  const Measured& measured = own.measured;
  if (measured.times.empty()) return {};
  const std::string title = title_of(history, measured.result);
  const auto left = [&](std::size_t k) { return measured.values[k] - own.values[k]; };
  LineChart both = time_chart(
                history, title,
                {{"computed",
                  points_at(measured.times, [&](std::size_t k) { return own.values[k]; })},
                 dots_of(measured)}),
            misfit = time_chart(history, title + ", measured less computed",
                                {{"", points_at(measured.times, left), false, true}});
  both.log_x = misfit.log_x = history.log.steps.back().last_change == 0 &&
                              measured.times.back() > 100 * measured.times.front();
  return line_chart(both) + line_chart(misfit);
}

}  // namespace

std::string fit_tables(const FitSummary& fit) {
  Table values{
      {"Parameter", "Value", "Deviation", "From noise", "From the numerical error", "Limits"}},
      correlations{{"Correlation"}};
  for (std::size_t k = 0; k < fit.parameters.size(); ++k) {
    const FitSummary::Value& own = fit.parameters[k];
    values.push_back({own.name, number(own.value, 5), number(own.deviation, 2),
                      number(own.of_noise, 2), number(own.of_numerics, 2),
                      fmt::format("{:g} to {:g}", own.lowest, own.highest)});
    correlations[0].push_back(own.name);
    correlations.push_back({own.name});
    for (const double value : fit.correlation[k])
      correlations.back().push_back(fmt::format("{:.3f}", value));
  }
  return note("The fit has " + outcome_text(fit) + ".") + table(values) +
         (fit.parameters.size() > 1 ? table(correlations) : "");
}

std::string measured_figures(const Summary& summary) {
  if (summary.comparisons.empty()) return {};
  if (summary.history) {
    std::string charts;
    for (std::size_t k = 0; k < std::min(summary.comparisons.size(), kMostMatchedCharts); ++k)
      charts += comparison_charts(*summary.history, summary.comparisons[k]);
    return grid(charts);
  }
  Table rows{{"Result", "Measured", "Computed"}};
  for (const Comparison& own : summary.comparisons) {
    for (std::size_t k = 0; k < own.values.size(); ++k)
      rows.push_back({own.measured.result.path(), number(own.measured.values[k], 6),
                      number(own.values[k], 6)});
  }
  return table(rows);
}

std::string forecast_charts(const Summary& summary) {
  if (!summary.fit || !summary.history) return {};
  const FitSummary& fit = *summary.fit;
  double last = 0;
  for (const Comparison& own : summary.comparisons)
    last = std::max(last, own.measured.times.empty() ? 0 : own.measured.times.back());
  if (fit.times.back() < 1.02 * last) return {};
  std::string charts;
  std::size_t shown = 0;
  for (const FitSummary::Band& band : fit.bands) {
    if (!(band.deviations.back() > 1e-9 * std::abs(band.values.back())) ||
        ++shown > kMostMatchedCharts)
      continue;
    const auto line = [&](const char* name, double deviations) {
      return Series{name,
                    points_at(fit.times,
                              [&](std::size_t k) {
                                return band.values[k] + deviations * band.deviations[k];
                              }),
                    deviations != 0};
    };
    LineChart chart =
        time_chart(*summary.history, title_of(*summary.history, band.result), {line("fitted", 0)});
    for (const Comparison& own : summary.comparisons) {
      if (own.measured.result == band.result) chart.series.push_back(dots_of(own.measured));
    }
    chart.series.insert(chart.series.end(), {line("two deviations", 2), line("", -2)});
    chart.log_y = band.result.part == kRatePart && std::ranges::min(band.values) > 0;
    charts += line_chart(chart);
  }
  return grid(charts) +
         note(
             "The band allows for the deviations of the parameters and the numerical error, but "
             "not for what the model lacks. forecast.csv has its numbers.");
}

std::string sensitivity_table(const Summary& summary) {
  if (summary.sensitivities.empty()) return {};
  Table rows{{"Result"}};
  std::vector<std::string> errors{"Estimated error"};
  for (const Sensitivity& own : summary.sensitivities) {
    rows[0].push_back("by " + own.constant);
    errors.push_back(own.error ? percentage(*own.error) : "");
  }
  for (const auto& [result, values] : summary.sensitivities[0].at_outputs.back()) {
    if (values.size() != 1) continue;
    rows.push_back({result.path()});
    for (const Sensitivity& own : summary.sensitivities)
      rows.back().push_back(number(own.at_outputs.back().at(result)[0]));
  }
  rows.push_back(errors);
  return table(rows);
}

}  // namespace anisotet::html
