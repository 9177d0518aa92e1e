#include "report/matching.hpp"

#include <cmath>

#include <fmt/format.h>
#include <algorithm>
#include "report/json.hpp"

namespace anisotet {

double Comparison::root_mean_square() const {
  double sum = 0;
  for (std::size_t k = 0; k < values.size(); ++k)
    sum += std::pow(values[k] - measured.values[k], 2);
  return values.empty() ? 0 : std::sqrt(sum / double(values.size()));
}

void add_sensitivities(Json& json, const Summary& summary, std::size_t output) {
  for (const Sensitivity& sensitivity : summary.sensitivities) {
    if (sensitivity.at_outputs[output].empty()) continue;
    Json& own = json["sensitivities"][sensitivity.constant];
    for (const std::string_view group : {kWellGroup, kOutflowGroup, kPatchGroup, kProbeGroup})
      own[std::string(group)] = Json::object();
    for (const auto& [result, values] : sensitivity.at_outputs[output]) {
      Json& place = own[result.group][result.name];
      (result.part.empty() ? place : place[result.part]) =
          result.group == kProbeGroup ? Json(values) : Json(values[0]);
    }
    own["error"] = or_null(sensitivity.error);
  }
}

void add_comparisons(Json& json, const Summary& summary) {
  for (const Comparison& own : summary.comparisons) {
    json["measured"].push_back(
        {{"result", own.measured.result.path()},
         {"count", own.values.size()},
         {"rms", own.values.empty() ? Json() : Json(own.root_mean_square())}});
  }
}

std::string outcome_text(const FitSummary& fit) {
  const bool is_numerical =
      fit.misfit > 1.5 && std::ranges::all_of(fit.matches, &FitSummary::Match::is_explained);
  return fmt::format("{}converged after {} runs, and the misfit is {:.3g} times the noise{}",
                     fit.is_converged ? "" : "not ", fit.runs, fit.misfit,
                     is_numerical ? ", which the numerical error explains" : "");
}

std::string to_json(const FitSummary& fit) {
  Json json = json_head();
  json["converged"] = fit.is_converged;
  json["misfit"] = fit.misfit;
  for (std::size_t k = 0; k < fit.parameters.size(); ++k) {
    const FitSummary::Value& own = fit.parameters[k];
    json["parameters"][own.name] = {{"value", own.value},
                                    {"deviation", own.deviation},
                                    {"deviation_of_noise", own.of_noise},
                                    {"deviation_of_numerics", own.of_numerics},
                                    {"limits", {own.lowest, own.highest}},
                                    {"logarithmic", own.is_logarithmic},
                                    {"at_limit", own.is_at_limit},
                                    {"determined", own.is_determined}};
    for (std::size_t j = 0; j < fit.correlation.size(); ++j)
      json["correlation"][own.name][fit.parameters[j].name] = fit.correlation[k][j];
  }

  for (const FitSummary::Match& match : fit.matches) {
    json["measured"].push_back({{"result", match.result},
                                {"count", match.count},
                                {"rms", match.root_mean_square},
                                {"noise", match.noise},
                                {"noise_estimated", match.is_noise_estimated},
                                {"explained", match.is_explained}});
  }
  json["iterations"] = fit.iterations;
  json["runs"] = fit.runs;
  json["warnings"] = fit.warnings;
  return json_text(json);
}

std::vector<Column> forecast_columns(const FitSummary& fit) {
  if (fit.bands.empty()) return {};
  std::vector<Column> columns{{"time", fit.times}};
  for (const auto& [result, values, deviations] : fit.bands) {
    columns.push_back({result.path(), values});
    columns.push_back({result.path() + ".deviation", deviations});
  }
  return columns;
}

}  // namespace anisotet
