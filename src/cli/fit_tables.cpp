#include "cli/fit_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/tables.hpp"
#include "core/format.hpp"
#include "report/accuracy_text.hpp"

namespace anisotet {

std::string fit_line(const FitSummary& fit, std::optional<double> tolerance, bool with_heading) {
  std::string heading = "step  runs tolerance  rms misfit",
              line = fmt::format("{:4} {:5} {:>9} {:11.4g}", fit.iterations, fit.runs,
                                 tolerance ? percentage(*tolerance) : "",
                                 fit.matches[0].root_mean_square);
  for (const FitSummary::Value& own : fit.parameters) {
    heading += fmt::format(" {:>11}", own.name);
    line += fmt::format(" {:>{}.5g}", own.value, std::max<std::size_t>(11, own.name.size()));
  }
  return (with_heading ? heading + "\n" : "") + line + "\n";
}

std::string fit_text(const FitSummary& fit) {
  std::string text;
  for (const FitSummary::Value& own : fit.parameters) {
    text += labelled(&own == fit.parameters.data() ? "parameters" : "",
                     fmt::format("{} = {}{}", own.name, with_error(own.value, own.deviation),
                                 own.is_at_limit     ? ", at its limit"
                                 : own.is_determined ? ""
                                                     : ", not determined"));
  }
  return text + labelled("fit", outcome_text(fit));
}

std::string matching_text(const Summary& summary) {
  std::vector<std::string> measured;
  for (const Comparison& own : summary.comparisons) {
    if (own.values.empty()) continue;
    measured.push_back(fmt::format("{}: {} values, off by {:.3g} in the root mean square",
                                   own.measured.result.path(), own.values.size(),
                                   own.root_mean_square()));
  }
  std::string text = listed("measured", measured);
  for (const Sensitivity& own : summary.sensitivities) {
    std::vector<std::string> lines;
    for (const auto& [result, values] : own.at_outputs.back()) {
      const bool repeats_well =
          result.group == kOutflowGroup &&
          own.at_outputs.back().contains({std::string(kWellGroup), result.name, kRatePart});
      if (values.size() == 1 && values[0] != 0 && !repeats_well)
        lines.push_back(fmt::format("{}: {:.4g}", result.path(), values[0]));
    }
    text += listed("derivative by " + own.constant, lines);
  }
  return text;
}

}  // namespace anisotet
