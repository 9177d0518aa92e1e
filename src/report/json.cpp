#include "report/json.hpp"
#include "reservoir/tables/dates.hpp"

namespace anisotet {
namespace {

void add_errors_of_totals(Json& accuracy, const StepRecord& record, const History& history) {
  for (std::size_t w = 0; w < history.wells.size() && !accuracy.is_null(); ++w)
    accuracy["cumulative"][history.wells[w]] = record.wells[w].total_error;
}

Json moment_json(const Moment& moment, const History& history, const Summary& summary) {
  const StepRecord& record = moment.record;
  Json json{{"time", record.time},       {"elements", record.elements},
            {"u_min", record.u_min},     {"u_max", record.u_max},
            {"content", record.content}, {"mass_balance", record.imbalance}};
  if (moment.errors) {
    json["l2_error"] = moment.errors->l2;
    json["h1_error"] = moment.errors->h1;
  }
  json["wells"] = json["probes"] = Json::object();
  for (std::size_t w = 0; w < history.wells.size(); ++w) {
    const WellState& well = record.wells[w];
    json["wells"][history.wells[w]] = {
        {"rate", well.rate}, {"pressure", well.value}, {"cumulative", well.total}};
  }
  for (const ProbeValues& probe : moment.probes) json["probes"][probe.name] = probe.u;
  json["outflow"] = rates_json(summary.outlets, record.rates);
  json["cumulative_outflow"] = rates_json(summary.outlets, record.totals);
  if (!summary.patches.empty()) json["patches"] = rates_json(summary.patches, record.rates);
  json["cumulative_source"] = record.totals.source;
  json["accuracy"] = moment.estimate ? errors_json(*moment.estimate, summary) : Json();
  add_errors_of_totals(json["accuracy"], record, history);
  if (!history.units) return json;
  json["average_pressure"] = or_null(record.average);
  json["recovery_factor"] = history.recovery(record);
  if (history.start_date)
    json["date"] = date_text(*history.start_date + record.time * history.units->seconds);
  return json;
}

}  // namespace

Json json_head() {
  // Raised only when a key goes or changes its meaning.
  constexpr int kFormatVersion = 1;
  return {{"format_version", kFormatVersion}, {"anisotet", program_version()}};
}

std::string json_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json rates_json(const Outlets& outlets, const Balance& balance) {
  Json rates = Json::object();
  for (const auto& [name, outlet] : outlets) rates[name] = outlet.rate(balance);
  return rates;
}

Json errors_json(const ErrorEstimate& estimate, const Summary& summary) {
  Json json{{"energy", estimate.energy}};
  if (estimate.field) json["field"] = *estimate.field;
  for (const std::string_view group :
       {kWellGroup, kFractureGroup, kOutflowGroup, kPatchGroup, kProbeGroup}) {
    json[std::string(group)] = Json::object();
  }
  for (std::size_t g = 0; g < estimate.goals.size(); ++g) {
    const Goal& goal = summary.assurance.goals[g];
    json[std::string(goal.group)][goal.name] = estimate.goals[g].largest();
  }
  json["geometry"] = or_null(estimate.geometry);
  json["worst"] = estimate.worst;
  return json;
}

void add_time(Json& json, const History& history, const Summary& summary) {
  const StepRecord& last = history.moments.back().record;
  json["time"] = last.time;
  json["finished"] = history.is_finished;
  json["content"] = last.content;
  json["initial_content"] = history.log.start.content;
  json["steps"] = {{"taken", history.log.steps.size()},
                   {"rejected", history.log.rejected_steps},
                   {"remeshings", history.log.remeshings},
                   {"restarts", history.log.restarts}};
  json["storage_drift"] = history.log.storage_drift;
  if (history.units) {
    json["units"]["time"] = history.units->time;
    json["units"]["volume"] = history.units->volume;
    json["in_place"] = history.in_place();
    json["recovery_factor"] = history.recovery(last);
  }
  for (std::size_t w = 0; w < history.wells.size(); ++w) {
    json["wells"][history.wells[w]]["cumulative"] = last.wells[w].total;
    json["wells"][history.wells[w]]["switches"] = history.switches_of(w);
  }
  add_errors_of_totals(json["accuracy"], last, history);
  for (std::size_t k = 0; k < history.moments.size(); ++k)
    add_sensitivities(
        json["history"].emplace_back(moment_json(history.moments[k], history, summary)), summary,
        k);
}

}  // namespace anisotet
