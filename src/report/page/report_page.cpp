#include <fmt/core.h>

#include <cctype>

#include "core/format.hpp"
#include "report/page/charts.hpp"
#include "report/page/figures.hpp"
#include "report/page/html.hpp"
#include "report/page/matching_figures.hpp"
#include "report/page/tables.hpp"
#include "report/page/time_charts.hpp"
#include "report/page/time_figures.hpp"
#include "report/pages.hpp"

namespace anisotet {
namespace html {
namespace {

/// Of the page's 5 MB, the cut-away takes up to 1.6 and the text up to 0.6.
constexpr std::size_t kSectionsBudget = 2'400'000, kMostSections = 60;

/// Whether the answer is less accurate than a reader would take a green banner to mean.
bool is_doubtful(const Summary& summary) {
  const Assurance& assurance = summary.assurance;
  return assurance.met == false || !assurance.covers_all || assurance.worst > kLargeError;
}

std::string accuracy_paragraphs(const Summary& summary) {
  const auto& estimate = summary.rounds.back().estimate;
  if (!estimate) return "<p>The error is not estimated.</p>";
  std::string text = accuracy_text(summary.assurance) + ".";
  text[0] = static_cast<char>(std::toupper(text[0]));
  if (const auto& bracket = summary.assurance.flow.bracket) {
    text += " The flow is guaranteed to lie " + bracket_text(*bracket) + ".";
  }
  return "<p>" + escape(text) + "</p>";
}

std::string verdict_banner(const Summary& summary) {
  const Verdict& verdict = summary.rounds.back().verdict;
  const char* mood = verdict.kind == Verdict::Kind::violated   ? "bad"
                     : is_doubtful(summary)                    ? "doubtful"
                     : verdict.kind == Verdict::Kind::no_bound ? "neutral"
                                                               : "good";
  std::string name(verdict_name(verdict.kind));
  name[0] = static_cast<char>(std::toupper(name[0]));
  if (is_doubtful(summary)) {
    name += verdict.kind == Verdict::Kind::violated ? ", and of doubtful accuracy"
                                                    : ", but of doubtful accuracy";
  }
  return fmt::format(R"(<div id="verdict" class="{}"><strong>{}</strong><p>{}.</p>{}</div>)"
                     "\n",
                     mood, name, escape(explain(verdict, summary.production ? "pressure" : "u")),
                     accuracy_paragraphs(summary));
}

std::string main_figures(const Summary& summary) {
  constexpr std::size_t kMostWells = 4;
  const Figures& last = summary.rounds.back();
  std::string markup = R"(<dl class="tiles">)";
  const auto tile = [&](std::string_view name, std::string_view value) {
    markup += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", escape(name), escape(value));
  };
  const std::optional<History>& history = summary.history;
  if (history) {
    tile(history->units ? fmt::format("At time ({})", history->units->time) : "At time",
         number(history->moments.back().record.time, 6));
  }
  tile("Elements", count(last.elements));
  const std::optional<Units> of_case =
      summary.production ? std::optional(summary.production->units) : std::nullopt;
  tile(name_of_extreme(of_case, "min"), number(last.u_min, 6));
  tile(name_of_extreme(of_case, "max"), number(last.u_max, 6));
  if (last.errors) {
    tile("L2 error", number(last.errors->l2, 3));
    tile("H1 error", number(last.errors->h1, 3));
  }
  if (summary.production && summary.production->wells.size() <= kMostWells) {
    for (const auto& well : summary.production->wells) {
      const Units& units = summary.production->units;
      tile(fmt::format("{} ({})", well.name, well.has_fixed_rate ? units.pressure : units.rate),
           well.has_fixed_rate ? summary.pressure_text(well) : summary.rate_text(well));
    }
  }
  if (history && of_case) {
    const StepRecord& end = history->moments.back().record;
    for (std::size_t w = 0; w < history->wells.size() && history->wells.size() <= kMostWells; ++w)
      tile(with_unit(history->wells[w] + ", cumulative", of_case->volume), cumulative_text(end, w));
    tile(with_unit("In place", of_case->volume), number(history->in_place(), 5));
    tile("Recovery factor", percentage(history->recovery(end)));
  }
  if (const auto& main = last.main_result;
      main && (!summary.production || summary.production->wells.empty())) {
    tile("Outflow " + main->name, with_error(main->value, main->error));
  }
  if (last.estimate) {
    tile(history ? (of_case ? "Error of the pressure as a whole" : "Error of u as a whole")
                 : "Error in energy norm",
         percentage(last.estimate->field.value_or(last.estimate->energy)));
  }
  if (!history) tile("Q_ali L2", number(last.uniformity.q_ali_l2, 3));
  if (summary.order == 1 && !history)
    tile("Positive couplings", percent(last.verdict.positive_couplings));
  if (!summary.seconds.empty())
    tile(history ? "Run time" : "Time", number(summary.seconds.back().second, 3) + " s");
  return markup + "</dl>\n";
}

std::string section_figures(const std::vector<Section>& sections) {
  const std::size_t shown = std::min(sections.size(), kMostSections);
  std::string figures;
  for (std::size_t k = 0; k < shown; ++k) {
    figures += section_figure(sections[k], kSectionsBudget / shown);
  }
  return grid(figures) + (shown < sections.size() ? note("The PNG files show the others.") : "");
}

std::string quality_figures(const Figures& last, const Pictures& pictures) {
  const Uniformity& q = last.uniformity;
  const auto title = [](std::string_view name, double l2, double largest) {
    return fmt::format("{}: L2 {}, largest {}", name, number(l2, 3), number(largest));
  };
  const std::string conditions =
      table({{"Sufficient for the bounds", "Elements"},
             {"Q_ali at most 1.225", percent(last.conditions.alignment)},
             {"The norm condition", percent(last.conditions.norm)},
             {"No obtuse angle", percent(last.conditions.non_obtuse)}}) +
      note(
          "Q_ali measures an element's shape in the metric, and Q_eq its size; 1 is ideal. Each "
          "condition guarantees the bounds if all elements meet it.");
  return grid(
      histogram_chart(title("Alignment", q.q_ali_l2, q.q_ali_max), "Q_ali", pictures.q_ali) +
      histogram_chart(title("Equidistribution", q.q_eq_l2, q.q_eq_max), "Q_eq", pictures.q_eq) +
      "<div>" + conditions + "</div>");
}

template <class Value>
std::string history_chart(const Summary& summary, const char* title, const Value& value) {
  Series series;
  for (const Figures& round : summary.rounds)
    series.points.push_back({1. * round.round, value(round)});
  return line_chart({title, "round", false, true, {series}});
}

std::string history(const Summary& summary) {
  Table rows{{"Round"}};
  std::vector<const Figures*> meshes;
  bool violated = false;
  for (const Figures& round : summary.rounds) {
    rows.push_back({std::to_string(round.round)});
    meshes.push_back(&round);
    violated |= round.verdict.violation > 0;
  }
  add_figures(meshes, rows,
              summary.production ? std::optional(summary.production->units) : std::nullopt);
  if (const auto& main = summary.rounds.front().main_result) {
    rows[0].push_back(main->name);
    for (std::size_t k = 0; k < meshes.size(); ++k) {
      const auto& own = meshes[k]->main_result;
      rows[k + 1].push_back(own ? with_error(own->value, own->error) : "");
    }
  }
  if (meshes.size() < 2) return table(rows);

  std::string charts;
  if (summary.rounds.front().estimate) {
    charts += history_chart(summary, "Largest relative error",
                            [](const Figures& f) { return f.estimate ? f.estimate->worst : 0; });
  }
  if (violated) {
    charts += history_chart(summary, "Violation of the bounds",
                            [](const Figures& f) { return f.verdict.violation; });
  }
  if (meshes.back()->errors) {
    charts += history_chart(summary, "L2 error",
                            [](const Figures& f) { return f.errors ? f.errors->l2 : 0; });
  }
  charts +=
      history_chart(summary, "Q_ali L2", [](const Figures& f) { return f.uniformity.q_ali_l2; });
  if (!violated || !meshes.back()->errors) {
    charts +=
        history_chart(summary, "Elements", [](const Figures& f) { return double(f.elements); });
  }
  return grid(charts) + table(rows);
}

}  // namespace
}  // namespace html

std::string report_page(const Summary& summary, const Pictures& pictures) {
  const Figures& last = summary.rounds.back();
  std::string body = html::verdict_banner(summary) + html::main_figures(summary);
  body += html::warning_list(summary.warnings);
  const std::optional<History>& history = summary.history;
  if (summary.fit) body += html::part("The fit", html::fit_tables(*summary.fit));
  body += html::part("Measurements", html::measured_figures(summary));
  if (summary.fit) body += html::part("Forecast", html::forecast_charts(summary));
  if (history)
    body += html::part("Wells in time", html::well_charts(*history, summary.comparisons));
  body += html::part("Cross-sections",
                     history && pictures.frames.size() > 1
                         ? html::section_slider(pictures.frames, *history, html::kSectionsBudget)
                         : html::section_figures(pictures.sections));
  if (pictures.rock)
    body += html::part("The rock", html::section_figures(std::vector{*pictures.rock}));
  body += html::part("The mesh", html::cutaway_figure(pictures.cutaway));
  body += html::part("Quality", html::quality_figures(last, pictures));
  body += html::part("History", history ? html::course_figures(*history) : html::history(summary));
  body += html::part("Rates", html::rate_tables(summary));
  body += html::part("Probes", html::probe_table(summary));
  body += html::part("Derivatives", html::sensitivity_table(summary));
  body += html::part("Timings", html::timing_bars(summary));
  std::string subtitle = fmt::format("order {} · metric {} · bounds {}", summary.order,
                                     summary.metric, summary.bounds_mode);
  if (summary.production) {
    const Units& units = summary.production->units;
    subtitle += fmt::format(" · lengths in {}, pressures in {}", units.length, units.pressure);
  }
  return html::document(summary.title, subtitle, body);
}

}  // namespace anisotet
