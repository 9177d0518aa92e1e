#include "cli/tables.hpp"

#include "cli/survey_tables.hpp"
#include "cli/time_tables.hpp"
#include "core/format.hpp"
#include "metric/tensors.hpp"

namespace anisotet {
namespace {

/// Of a well's rate.
constexpr double kNotableCrossflow = 0.01;

std::string figures_heading(const Figures& figures) {
  return fmt::format("{:>9} {:>11} {:>11}{} {:>7} {:>8} {:>5} {:>6}", "elements", "u_min", "u_max",
                     figures.errors ? "  L2 error" : "", "Q_ali", "max", "Q_eq", "pos.");
}

std::string figures_cells(const Figures& figures) {
  const Uniformity& q = figures.uniformity;
  return fmt::format("{:>9} {:>11.5g} {:>11.6g}{} {:>7.2f} {:>8.1f} {:>5.2f} {:>5.1f}%",
                     figures.elements, figures.u_min, figures.u_max,
                     figures.errors ? fmt::format(" {:>9.3e}", figures.errors->l2) : "", q.q_ali_l2,
                     q.q_ali_max, q.q_eq_l2, 100 * figures.verdict.positive_couplings);
}

template <class Measures>
std::string uniformity_text(const Measures& q) {
  return labelled("Q_ali", fmt::format("{:.3g} in L2, {:.4g} at most", q.q_ali_l2, q.q_ali_max)) +
         labelled("Q_eq", fmt::format("{:.3g} in L2, {:.4g} at most", q.q_eq_l2, q.q_eq_max));
}

std::string rates_text(std::string_view label, std::string_view group, const Outlets& outlets,
                       const Summary& summary) {
  std::vector<std::string> lines;
  for (const auto& [name, outlet] : outlets) {
    const double rate = outlet.rate(summary.rounds.back().balance);
    if (rate != 0) lines.push_back(name + ": " + with_error(rate, summary.error_of(group, name)));
  }
  return listed(label, lines);
}

std::string production_text(const Production& production, const Summary& summary) {
  const Units& units = production.units;
  std::vector<std::string> wells, fractures;
  for (const auto& well : production.wells) {
    wells.push_back(fmt::format("{}: {} {} at {} {}", well.name, summary.rate_text(well),
                                units.rate, summary.pressure_text(well), units.pressure));
    if (well.crossflow > kNotableCrossflow * std::abs(well.rate)) {
      wells.back() += fmt::format(
          ", crossflow {} {}",
          with_error(well.crossflow, summary.error_of(kCrossflowGroup, well.name)), units.rate);
    }
    if (!well.productivity_index) continue;
    wells.back() += fmt::format(", productivity index {:.5g} {}/{}", *well.productivity_index,
                                units.rate, units.pressure);
  }
  for (const auto& [name, rate] : production.fracture_rates) {
    if (rate == 0) continue;
    fractures.push_back(fmt::format(
        "{}: {} {}", name, with_error(rate, summary.error_of(kFractureGroup, name)), units.rate));
  }
  return listed("wells", wells) + listed("fractures", fractures) +
         labelled("average pressure",
                  fmt::format("{:.6g} {}", production.average_pressure, units.pressure));
}

std::string estimate_text(const ErrorEstimate& estimate, const Assurance& assurance,
                          const std::string& variable) {
  std::vector<std::string> probes;
  for (std::size_t g = 0; g < estimate.goals.size(); ++g) {
    const Goal& goal = assurance.goals[g];
    if (goal.kind == Goal::Kind::probe)
      probes.push_back(goal.name + ": " + probe_text(estimate.goals[g]));
  }
  std::string text =
      listed("probes", probes) +
      labelled(estimate.field ? variable + " as a whole" : "energy norm",
               "off by about " + percentage(estimate.field.value_or(estimate.energy)));
  if (const auto& [bracket, why_none] = assurance.flow; assurance.tolerance && !estimate.field) {
    text += labelled("guarantee",
                     bracket ? "the flow is " + bracket_text(*bracket) : "none, since " + why_none);
  }
  return text + labelled("accuracy", accuracy_text(assurance));
}

std::string solution_text(const Summary& summary) {
  const Figures& last = summary.rounds.back();
  const Verdict& verdict = last.verdict;
  const std::string variable = summary.production ? "pressure" : "u";
  std::string text =
      labelled(variable, fmt::format("from {:.9g} to {:.9g}", last.u_min, last.u_max));
  if (last.errors) {
    text += labelled("error",
                     fmt::format("{:.4g} in L2, {:.4g} in H1", last.errors->l2, last.errors->h1));
  }
  text +=
      labelled("conditions met",
               fmt::format("alignment {:.1f}%, norm {:.1f}%, no obtuse angle {:.1f}% of elements",
                           100 * last.conditions.alignment, 100 * last.conditions.norm,
                           100 * last.conditions.non_obtuse));
  text += labelled("positive couplings",
                   fmt::format("{:.2f}% of edges", 100 * verdict.positive_couplings));
  text += rates_text("outflow", kOutflowGroup, summary.outlets, summary);
  text += rates_text("of which patches", kPatchGroup, summary.patches, summary);
  if (summary.production) text += production_text(*summary.production, summary);
  if (last.work.newton_steps > 0)
    text += labelled("Newton steps", fmt::format("{} {}", last.work.newton_steps,
                                                 summary.history ? "in all" : "on this mesh"));
  text += labelled("mass balance", fmt::format("{:.2g} of the {} is unaccounted for",
                                               std::abs(last.balance.imbalance),
                                               summary.history ? "content" : "flow"));
  if (last.estimate) text += estimate_text(*last.estimate, summary.assurance, variable);
  return text + labelled("verdict", fmt::format("{}: {}", verdict_name(verdict.kind),
                                                explain(verdict, variable)));
}

std::string counts_text(std::size_t elements, std::size_t vertices) {
  return fmt::format("{} elements, {} vertices", elements, vertices);
}

}  // namespace

std::string labelled(std::string_view label, std::string_view text) {
  return fmt::format("{:<19} {}\n", label, text);
}

std::string listed(std::string_view label, const std::vector<std::string>& lines) {
  constexpr std::size_t kMostLines = 20;
  std::string text;
  for (std::size_t i = 0; i < std::min(lines.size(), kMostLines); ++i) {
    text += labelled(i == 0 ? label : "", lines[i]);
  }
  if (lines.size() <= kMostLines) return text;
  return text + labelled("", fmt::format("and {} more", lines.size() - kMostLines));
}

std::string round_line(const Figures& figures, bool with_heading) {
  const auto& main = figures.main_result;
  const std::string heading = fmt::format("round order{} seconds{}\n", figures_heading(figures),
                                          main ? "  " + main->name : "");
  return (with_heading ? heading : "") +
         fmt::format("{:>5} {:>5}{} {:>7.2f}{}\n", figures.round, figures.verdict.order,
                     figures_cells(figures), figures.seconds,
                     (main ? "  " + with_error(main->value, main->error) : "") +
                         (figures.work.newton_steps > 0
                              ? fmt::format("  ({} Newton steps)", figures.work.newton_steps)
                              : ""));
}

std::string study_line(const StudyRow& row, bool with_heading) {
  const Figures& last = row.summary.rounds.back();
  const auto line = [&](std::string_view metric, std::string_view figures, std::string_view order,
                        std::string_view seconds, std::string_view verdict) {
    return fmt::format("{:<8}{}{:>{}} {:>7}  {}\n", metric, figures,
                       order.substr(0, last.errors ? 6 : 0), last.errors ? 6 : 0, seconds, verdict);
  };
  return (with_heading ? line("metric", figures_heading(last), "order", "seconds", "verdict")
                       : "") +
         line(row.summary.metric, figures_cells(last),
              row.order ? fmt::format("{:.2f}", *row.order) : "",
              fmt::format("{:.2f}", row.summary.seconds.back().second),
              verdict_name(last.verdict.kind));
}

std::string summary_text(const Summary& summary) {
  const Figures& last = summary.rounds.back();
  return listed("read", summary.files_read) +
         (summary.history ? history_text(*summary.history) : "") +
         labelled("mesh", fmt::format("{}, order {}, metric {}, {:.2f} s",
                                      counts_text(last.elements, last.vertices), summary.order,
                                      summary.metric, summary.seconds.back().second)) +
         uniformity_text(last.uniformity) + solution_text(summary);
}

std::string timings_text(const Timings& timings) {
  double total = 0;
  for (const Timings::Phase& phase : timings.phases) total += phase.seconds;
  std::string text = fmt::format("{:<19} {:>10} {:>10}\n", "phase", "seconds", "share");
  for (const auto& [name, seconds] : timings.phases) {
    text += fmt::format("{:<19} {:>10.3f} {:>9.1f}%\n", name, seconds, 100 * seconds / total);
  }
  text += fmt::format("{:<19} {:>10.3f}\n{:<19} {:>10} {:>10}\n", "total", total, "operator",
                      "tried", "done");
  for (const auto& [name, tried, done] : timings.operators) {
    text += fmt::format("{:<19} {:>10} {:>10}\n", name, tried, done);
  }
  return text;
}

std::string concurrency_text(const ConcurrencyMeter& meter) {
  const double alone = meter.seconds_on(1);
  return labelled("serial", fmt::format("{:.1f}% of the {:.3f} s that one core would take",
                                        100 * meter.serial_seconds() / alone, alone)) +
         labelled("parts", fmt::format("{} in the largest loop", meter.tasks_of_largest_loop())) +
         labelled("predicted speed-up",
                  fmt::format("{:.1f} on 16 cores, {:.1f} on 64", alone / meter.seconds_on(16),
                              alone / meter.seconds_on(64)));
}

std::string level_text(const LevelSet& level_set) {
  std::string text =
      labelled("level set", fmt::format("its surface has the tag {}", level_set.tag.value_or(0)));
  for (const auto& [region, below, above] : level_set.sides) {
    if (below == above) continue;
    text += labelled(
        "", fmt::format("region {} is now {} below it and {} above", region, below, above));
  }
  return text;
}

std::string quality_text(const Quality& quality) {
  return labelled("quality", fmt::format("{:.3f} on average, {:.3g} at least", quality.quality_mean,
                                         quality.quality_min)) +
         labelled("edge lengths",
                  fmt::format("from {:.3g} to {:.3g}, {:.1f}% of them unit", quality.length_min,
                              quality.length_max, 100 * quality.unit_edges));
}

std::string check_text(const CheckSummary& summary) {
  const Extent& extent = summary.extent;
  std::string text = labelled("mesh", "valid, " + counts_text(extent.elements, extent.vertices)) +
                     survey_text(summary) + quality_text(summary.quality);
  if (!summary.solved) return text + uniformity_text(summary.quality);
  text += summary.has_metric ? uniformity_text(summary.quality)
                             : uniformity_text(summary.solved->rounds.back().uniformity);
  return listed("read", summary.solved->files_read) + text + solution_text(*summary.solved);
}

std::string upscale_text(const UpscaleSummary& summary) {
  std::string text = listed("read", summary.files_read);
  for (const auto& tensor : summary.tensors) {
    text += fmt::format(
        "effective permeability{}, with {}\n", summary.unit.empty() ? "" : " in " + summary.unit,
        tensor.sides == "linear" ? "linear pressure on all sides" : tensor.sides + " sides");
    const Frame values = rows_of(tensor.value), errors = rows_of(tensor.error.value_or(Sym3{}));
    for (int row = 0; row < 3; ++row) {
      for (int axis = 0; axis < 3; ++axis) {
        text += fmt::format(" {:>24}",
                            with_error(component(values[row], axis), component(errors[row], axis)));
      }
      text += "\n";
    }
    for (int axis = 0; axis < 3 && tensor.met; ++axis) {
      const auto& [bracket, why_none] = tensor.diagonal[axis];
      text += labelled(fmt::format("guarantee along {}", "xyz"[axis]),
                       bracket ? bracket_text(*bracket) : "none, since " + why_none);
    }
  }
  return text;
}

}  // namespace anisotet
