#include "report/page/tables.hpp"

#include <fmt/core.h>

#include <algorithm>

#include <functional>
#include "report/page/charts.hpp"
#include "report/page/time_charts.hpp"

namespace anisotet::html {
namespace {

std::string well_table(const Production& production, const Summary& summary) {
  if (production.wells.empty()) return {};
  const Units& units = production.units;
  Table rows{{"Well", with_unit("Rate", units.rate), with_unit("Pressure", units.pressure),
              fmt::format("Productivity index ({}/{})", units.rate, units.pressure)}};
  for (const auto& well : production.wells) {
    rows.push_back({well.name, summary.rate_text(well), summary.pressure_text(well),
                    well.productivity_index ? number(*well.productivity_index, 6) : "none"});
  }
  return table(rows) + note(fmt::format("The drawdown is taken from {} {}. Injection is negative.",
                                        number(production.reference_pressure, 6), units.pressure));
}

std::string inflow_chart(const Production& production) {
  constexpr std::size_t kMostWells = 5;
  const Units& units = production.units;
  LineChart chart{fmt::format("Inflow along the wells ({} per {})", units.rate, units.length),
                  with_unit("distance along the well", units.length)};
  chart.is_measured = true;
  for (const auto& well :
       std::span(production.wells).first(std::min(production.wells.size(), kMostWells))) {
    Series& series = chart.series.emplace_back(Series{well.name, {{0, 0}}});
    for (const auto& [from, to, middle, rate] : well.inflow) {
      series.points.insert(series.points.end(),
                           {{from, rate / (to - from)}, {to, rate / (to - from)}});
    }
    series.points.push_back({series.points.back()[0], 0});
  }
  return line_chart(chart);
}

std::string fracture_table(const Production& production, const Summary& summary) {
  if (production.fracture_rates.empty()) return {};
  Table rows{{"Fracture", with_unit("Rate to wells", production.units.rate)}};
  for (const auto& [name, rate] : production.fracture_rates) {
    rows.push_back({name, with_error(rate, summary.error_of(kFractureGroup, name))});
  }
  return table(rows);
}

std::string outflow_table(std::string_view kind, std::string_view group, const Outlets& outlets,
                          const Summary& summary) {
  if (outlets.empty()) return {};
  Table rows{{std::string(kind),
              with_unit("Outflow", summary.production ? summary.production->units.rate : "")}};
  for (const auto& [name, outlet] : outlets) {
    rows.push_back({name, with_error(outlet.rate(summary.rounds.back().balance),
                                     summary.error_of(group, name))});
  }
  return table(rows);
}

std::string in_cell(const std::string& markup) {
  return markup.empty() ? "" : "<div>" + markup + "</div>";
}

}  // namespace

void add_figures(std::span<const Figures* const> meshes, Table& rows,
                 const std::optional<Units>& units) {
  const auto column = [&](const std::string& heading,
                          const std::function<std::string(const Figures&)>& cell) {
    rows[0].emplace_back(heading);
    for (std::size_t k = 0; k < meshes.size(); ++k) rows[k + 1].push_back(cell(*meshes[k]));
  };
  column("Elements", [](const Figures& f) { return count(f.elements); });
  column(name_of_extreme(units, "min"), [](const Figures& f) { return number(f.u_min, 6); });
  column(name_of_extreme(units, "max"), [](const Figures& f) { return number(f.u_max, 6); });
  if (std::ranges::any_of(meshes, [](const Figures* f) { return f->errors.has_value(); })) {
    column("L2 error", [](const Figures& f) { return f.errors ? number(f.errors->l2, 3) : ""; });
    column("H1 error", [](const Figures& f) { return f.errors ? number(f.errors->h1, 3) : ""; });
  }
  column("Q_ali L2", [](const Figures& f) { return number(f.uniformity.q_ali_l2, 3); });
  column("Q_ali max", [](const Figures& f) { return number(f.uniformity.q_ali_max); });
  column("Q_eq L2", [](const Figures& f) { return number(f.uniformity.q_eq_l2, 3); });
  column("Positive couplings",
         [](const Figures& f) { return percent(f.verdict.positive_couplings); });
  column("Verdict", [](const Figures& f) { return std::string(verdict_name(f.verdict.kind)); });
}

std::string rate_tables(const Summary& summary) {
  const Figures& last = summary.rounds.back();
  std::string wells, cells;
  if (summary.production) {
    wells = well_table(*summary.production, summary);
    cells =
        inflow_chart(*summary.production) + in_cell(fracture_table(*summary.production, summary));
  }
  cells += in_cell(outflow_table("Boundary", kOutflowGroup, summary.outlets, summary));
  cells += in_cell(outflow_table("Patch", kPatchGroup, summary.patches, summary));
  std::string balance =
      fmt::format("Sources give {}. Outflow and sources differ by {} of the throughflow.",
                  number(last.balance.source, 6), number(std::abs(last.balance.imbalance), 2));
  if (summary.history) {
    balance = fmt::format(
        "These are the rates at the last time. Since the start, the content balances to {}.",
        number(std::abs(last.balance.imbalance), 2));
  }
  if (last.verdict.constrained_vertices > 0) {
    balance += fmt::format(" That is the mass defect of the enforced bounds, {}.",
                           number(last.verdict.mass_defect));
  }
  return wells + grid(cells) + note(balance);
}

std::string probe_table(const Summary& summary) {
  const auto& estimate = summary.rounds.back().estimate;
  Table rows{{"Probe", "u"}};
  for (std::size_t g = 0; estimate && g < estimate->goals.size(); ++g) {
    const Goal& goal = summary.assurance.goals[g];
    if (goal.kind == Goal::Kind::probe) rows.push_back({goal.name, probe_text(estimate->goals[g])});
  }
  return rows.size() > 1 ? table(rows) : "";
}

std::string timing_bars(const Summary& summary) {
  if (summary.seconds.empty()) return {};
  const double total = std::max(summary.seconds.back().second, 1e-9);
  std::string markup = R"(<div class="timings">)";
  for (const auto& [phase, seconds] : summary.seconds) {
    markup +=
        fmt::format(R"(<span>{}</span><div style="width:{:.1f}%"></div><span>{:.2f} s</span>)",
                    escape(phase), std::min(100.0, 100 * seconds / total), seconds);
  }
  return markup + "</div>\n";
}

std::string warning_list(const std::vector<std::string>& warnings) {
  constexpr std::size_t kMostShown = 30;
  if (warnings.empty()) return {};
  std::string markup = R"(<ul class="warnings">)";
  for (std::size_t k = 0; k < std::min(warnings.size(), kMostShown); ++k) {
    markup += "<li>" + escape(warnings[k]) + "</li>";
  }
  if (warnings.size() > kMostShown) {
    markup += "<li>" + count(warnings.size() - kMostShown) + " more are in the JSON file.</li>";
  }
  return markup + "</ul>\n";
}

}  // namespace anisotet::html
