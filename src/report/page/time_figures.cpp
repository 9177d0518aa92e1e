#include "report/page/time_figures.hpp"

#include "core/format.hpp"
#include "report/page/assets.hpp"
#include "report/page/charts.hpp"
#include "report/page/figures.hpp"
#include "report/page/html.hpp"
#include "report/page/time_charts.hpp"
#include "report/time_curve.hpp"

namespace anisotet::html {
namespace {

std::string moment_table(const History& history) {
  Table rows{{in_unit(history, "Time", &Units::time), "Elements",
              name_of_extreme(history.units, "min"), name_of_extreme(history.units, "max"),
              "Content", "Error"}};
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
    charts += average_chart(history) +
              chart(history.units ? in_unit(history, "Range of the pressure", &Units::pressure)
                                  : "Range of u",
                    {curve(history, "largest", &StepRecord::u_max),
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
      frames.size() - 1, markup, kSliderScript,
      note(history.units ? "All times have one colour scale."
                         : "Each time has a colour scale of its own."));
}

}  // namespace anisotet::html
