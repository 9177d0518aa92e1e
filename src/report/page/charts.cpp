#include "report/page/charts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/page/html.hpp"
#include "report/picture/scale.hpp"

namespace anisotet::html {
namespace {

/// As wide as a phone, so that the text keeps its size there.
constexpr double kChartWidth = 360, kChartHeight = 240;
constexpr double kPlotLeft = 54, kPlotRight = 346, kPlotTop = 10, kPlotBottom = 198;
constexpr std::size_t kSeriesColours = 5;

double chart_x(double share) { return std::lerp(kPlotLeft, kPlotRight, share); }
double chart_y(double share) { return std::lerp(kPlotBottom, kPlotTop, share); }

/// The values that one coordinate of a chart takes, with a margin.
class ChartRange {
 public:
  ChartRange(const LineChart& chart, int coordinate, bool logarithmic) : logarithmic_(logarithmic) {
    for (const Series& series : chart.series) {
      for (const auto& point : series.points) add(point[coordinate]);
    }
    if (low_ > high_) {
      logarithmic_ = has_zero_ = false;
      low_ = high_ = 0;
    }
    double margin = std::max(0.06 * (high_ - low_), logarithmic_ ? 0.02 : 0.01 * std::abs(high_));
    if (margin == 0) margin = 1;
    low_ -= has_zero_ ? 4 * margin : margin;
    high_ += margin;
  }

  double share(double value) const {
    if (logarithmic_ && value <= 0) return 0;
    return ((logarithmic_ ? std::log10(value) : value) - low_) / (high_ - low_);
  }

  double width() const { return high_ - low_; }
  void widen_to(double wanted) {
    const double more = std::max(0.0, wanted - width()) / 2;
    low_ -= more;
    high_ += more;
  }

  std::vector<Tick> ticks() const {
    if (!logarithmic_) return linear_ticks(low_, high_, 6);
    std::vector<Tick> ticks = log_ticks(std::pow(10, low_), std::pow(10, high_), 6);
    if (!has_zero_) return ticks;
    std::erase_if(ticks, [](const Tick& tick) { return tick.at < 0.1; });
    ticks.push_back({0, "0"});
    return ticks;
  }

  std::vector<Tick> whole_ticks() const {
    const auto step = static_cast<int>(std::max(1.0, round_up((high_ - low_) / 8)));
    std::vector<Tick> ticks;
    for (int value = 0; value <= high_; value += step) {
      if (value >= low_) ticks.push_back({share(value), std::to_string(value)});
    }
    return ticks;
  }

 private:
  void add(double value) {
    if (logarithmic_ && value <= 0) {
      has_zero_ = true;
      return;
    }
    low_ = std::min(low_, logarithmic_ ? std::log10(value) : value);
    high_ = std::max(high_, logarithmic_ ? std::log10(value) : value);
  }

  bool logarithmic_, has_zero_ = false;
  double low_ = kInfinity, high_ = -kInfinity;
};

std::string svg_text(double x, double y, std::string_view anchor, std::string_view text) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                     escape(text));
}

std::string chart_axes(const std::vector<Tick>& across, const std::vector<Tick>& up,
                       std::string_view x_name) {
  std::string svg, rules;
  for (const Tick& tick : up) {
    rules += fmt::format("M{} {:.1f}H{}", kPlotLeft, chart_y(tick.at), kPlotRight);
    svg += svg_text(kPlotLeft - 6, chart_y(tick.at) + 4, "end", tick.label);
  }
  std::string axis = fmt::format("M{} {}H{}", kPlotLeft, kPlotBottom, kPlotRight);
  for (const Tick& tick : across) {
    axis += fmt::format("M{:.1f} {}v4", chart_x(tick.at), kPlotBottom);
    svg += svg_text(chart_x(tick.at), kPlotBottom + 18, "middle", tick.label);
  }
  return svg + svg_text(chart_x(0.5), kChartHeight - 6, "middle", x_name) +
         fmt::format(R"(<path class="rule" d="{}"/><path class="axis" d="{}"/>)", rules, axis);
}

std::string chart_figure(std::string_view title, std::string_view svg, std::string_view legend) {
  return fmt::format(
      R"(<figure class="chart"><figcaption>{0}</figcaption>)"
      R"(<svg viewBox="0 0 {1} {2}" role="img" aria-label="{0}">{3}</svg>{4}</figure>)"
      "\n",
      escape(title), kChartWidth, kChartHeight, svg, legend);
}

std::string series_marks(const Series& series, const ChartRange& across, const ChartRange& up,
                         bool marks) {
  std::string line, dots;
  for (const auto& [x, y] : series.points) {
    const double at_x = chart_x(across.share(x)), at_y = chart_y(up.share(y));
    if (series.is_scatter) {
      dots += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="1.6" opacity="0.7"/>)", at_x, at_y);
      continue;
    }
    line += fmt::format("{:.1f},{:.1f} ", at_x, at_y);
    if (series.guide || !marks) continue;
    dots += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3"><title>{}</title></circle>)", at_x,
                        at_y, number(y, 6));
  }
  return fmt::format(R"(<polyline points="{}"/>{})", line, dots);
}

}  // namespace

std::string line_chart(const LineChart& chart) {
  if (std::ranges::all_of(chart.series, [](const Series& s) { return s.points.empty(); }))
    return {};
  ChartRange across(chart, 0, chart.log_x), up(chart, 1, chart.log_y);
  if (chart.has_square_cycles) {
    constexpr double kRatio = (kPlotRight - kPlotLeft) / (kPlotBottom - kPlotTop);
    across.widen_to(kRatio * up.width());
    up.widen_to(across.width() / kRatio);
  }
  std::string svg =
      chart_axes(chart.log_x || chart.is_measured ? across.ticks() : across.whole_ticks(),
                 up.ticks(), chart.x_name);
  std::string legend;
  for (std::size_t k = 0; k < chart.series.size(); ++k) {
    const Series& series = chart.series[k];
    const std::string style = series.guide ? "guide" : fmt::format("series{}", k % kSeriesColours);
    svg += fmt::format(R"(<g class="{}">{}</g>)", style,
                       series_marks(series, across, up, !chart.is_measured));
    if (series.name.empty()) continue;
    legend += fmt::format(R"(<li class="{}"><span>{}</span></li>)", style, escape(series.name));
  }
  return chart_figure(chart.title, svg,
                      legend.empty() ? "" : R"(<ul class="legend">)" + legend + "</ul>");
}

std::string histogram_chart(const std::string& title, const std::string& x_name,
                            const Histogram& histogram) {
  const double top = 1.05 * std::max(0.01, std::ranges::max(histogram.shares));
  std::vector<Tick> y_ticks = linear_ticks(0, 100 * top, 6);
  for (Tick& tick : y_ticks) tick.label += '%';
  std::string svg = chart_axes(log_ticks(histogram.low, histogram.high, 7), y_ticks, x_name);
  const double width = (kPlotRight - kPlotLeft) / double(histogram.shares.size());
  for (std::size_t k = 0; k < histogram.shares.size(); ++k) {
    const double share = histogram.shares[k];
    if (share == 0) continue;
    // The few worst elements matter most, so no bar is too low to see.
    const double height = std::max(1.5, kPlotBottom - chart_y(share / top));
    svg += fmt::format(
        R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"><title>{}</title></rect>)",
        kPlotLeft + width * double(k), kPlotBottom - height, width - 1, height, percent(share));
  }
  return chart_figure(title, svg, "");
}

}  // namespace anisotet::html
