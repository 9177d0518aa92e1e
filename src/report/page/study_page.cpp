#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "report/page/charts.hpp"
#include "report/page/figures.hpp"
#include "report/page/html.hpp"
#include "report/page/tables.hpp"
#include "report/pages.hpp"

namespace anisotet {
namespace html {
namespace {

constexpr std::size_t kStudyBudget = 4'000'000, kMostMeshes = 120;

const Figures& outcome_of(const StudyRow& row) { return row.summary.rounds.back(); }

/// One line for each metric, against the element count.
template <class Value>
LineChart study_chart(std::span<const StudyRow> rows, std::string title, const Value& value) {
  LineChart chart{std::move(title), "elements", true, true};
  for (const StudyRow& row : rows) {
    if (chart.series.empty() || chart.series.back().name != row.summary.metric) {
      chart.series.push_back({row.summary.metric, {}});
    }
    chart.series.back().points.push_back({double(outcome_of(row).elements), value(row)});
  }
  for (Series& series : chart.series) std::ranges::sort(series.points);
  return chart;
}

/// The slope that an error of this order in the size has, drawn below all the lines.
void add_order_guide(LineChart& chart, const char* name, double order) {
  double fewest = kInfinity, most = 0, factor = kInfinity;
  for (const Series& series : chart.series) {
    for (const auto& [elements, error] : series.points) {
      fewest = std::min(fewest, elements);
      most = std::max(most, elements);
      factor = std::min(factor, 0.7 * error * std::pow(elements, order / 3));
    }
  }
  if (most < 1.5 * fewest || !(factor > 0)) return;
  const auto on_guide = [&](double n) { return std::array{n, factor * std::pow(n, -order / 3)}; };
  chart.series.push_back({name, {on_guide(fewest), on_guide(most)}, true});
}

std::string study_charts(std::span<const StudyRow> rows) {
  std::string charts;
  if (outcome_of(rows.front()).errors) {
    const auto errors = [](const StudyRow& r) {
      return outcome_of(r).errors.value_or(ErrorNorms{});
    };
    LineChart l2 = study_chart(rows, "L2 error", [&](const StudyRow& r) { return errors(r).l2; });
    LineChart h1 = study_chart(rows, "H1 error", [&](const StudyRow& r) { return errors(r).h1; });
    constexpr std::array kNames{"first order", "second order", "third order"};
    const int order = rows.front().summary.order;
    add_order_guide(l2, kNames[order], order + 1);
    add_order_guide(h1, kNames[order - 1], order);
    charts += line_chart(l2) + line_chart(h1);
  }
  const auto& production = rows.front().summary.production;
  if (production && !production->wells.empty()) {
    const std::string title =
        fmt::format("Rate of {} ({})", production->wells.front().name, production->units.rate);
    LineChart rate = study_chart(rows, title, [](const StudyRow& r) {
      return r.summary.production ? r.summary.production->wells.front().rate : 0;
    });
    rate.log_y = false;
    charts += line_chart(rate);
  }
  const auto violation = [](const StudyRow& r) { return outcome_of(r).verdict.violation; };
  if (std::ranges::any_of(rows, violation)) {
    charts += line_chart(study_chart(rows, "Violation of the bounds", violation));
  }
  const auto alignment = [](const StudyRow& r) { return outcome_of(r).uniformity.q_ali_l2; };
  return grid(charts + line_chart(study_chart(rows, "Q_ali L2", alignment)));
}

std::string study_table(std::span<const StudyRow> rows) {
  const bool has_orders = std::ranges::any_of(rows, [](const StudyRow& r) { return !!r.order; });
  Table cells{{"Metric"}};
  std::vector<const Figures*> meshes;
  for (const StudyRow& row : rows) {
    cells.push_back({row.summary.metric});
    meshes.push_back(&outcome_of(row));
  }
  add_figures(meshes, cells);
  if (has_orders) cells[0].emplace_back("L2 order");
  cells[0].emplace_back("Seconds");
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const auto& order = rows[k].order;
    const auto& seconds = rows[k].summary.seconds;
    if (has_orders) cells[k + 1].push_back(order ? number(*order, 3) : "");
    cells[k + 1].push_back(seconds.empty() ? "" : number(seconds.back().second, 3));
  }
  return table(cells);
}

/// The metrics side by side, with a row for each size and the largest first.
std::string study_meshes(std::span<const StudyRow> rows, std::span<const Section> sections) {
  std::vector<std::size_t> order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{},
                           [&](std::size_t k) { return rows[k].wanted_elements; });
  order.resize(std::min(order.size(), kMostMeshes));
  std::string markup, figures;
  for (std::size_t i = 0; i < order.size(); ++i) {
    const StudyRow& row = rows[order[i]];
    const std::string caption =
        fmt::format("{}, {} elements", row.summary.metric, count(outcome_of(row).elements));
    figures += section_figure(sections[order[i]], caption, kStudyBudget / order.size());
    if (i + 1 < order.size() && rows[order[i + 1]].wanted_elements == row.wanted_elements) continue;
    markup += R"(<div class="grid meshes">)" + figures + "</div>\n";
    figures.clear();
  }
  return note("On the plane " + sections.front().equation + ".") + markup;
}

std::vector<std::string> study_warnings(std::span<const StudyRow> rows) {
  std::vector<std::string> warnings;
  for (const StudyRow& row : rows) {
    for (const std::string& warning : row.summary.warnings) {
      warnings.push_back(fmt::format("{}, {} elements: {}", row.summary.metric,
                                     count(outcome_of(row).elements), warning));
    }
  }
  return warnings;
}

}  // namespace
}  // namespace html

std::string study_page(std::span<const StudyRow> rows, std::span<const Section> sections) {
  if (rows.empty()) throw Error("a study needs at least one run");
  std::string body = html::part("Convergence", html::study_charts(rows));
  body += html::part("Figures", html::study_table(rows));
  body += html::part("Meshes", html::study_meshes(rows, sections));
  body += html::part("Warnings", html::warning_list(html::study_warnings(rows)));
  return html::document(rows.front().summary.title, "A study of metrics against sizes", body);
}

}  // namespace anisotet
