#include "report/summary.hpp"

#include "report/json.hpp"

namespace anisotet {
namespace {

Json numbered_json(const std::map<int, double>& values) {
  Json json = Json::object();
  for (const auto& [number, value] : values) json[std::to_string(number)] = value;
  return json;
}

Json point_json(const Vec3& p) { return {p.x, p.y, p.z}; }

Json box_json(const Bounds3& box) {
  return {{"min", point_json(box.min)}, {"max", point_json(box.max)}};
}

void add_survey(Json& json, const Survey& survey) {
  json["extent"] = box_json(survey.box);
  for (const auto& [elements, box, regions] : survey.parts)
    json["parts"].push_back(
        {{"elements", elements}, {"extent", box_json(box)}, {"regions", regions}});
  for (const auto& [number, names] : survey.region_names)
    json["region_names"][std::to_string(number)] = names;
  json["tags"] = Json::object();
  for (const auto& [number, tag] : survey.tags) {
    json["tags"][std::to_string(number)] = {
        {"names", tag.names},
        {"area", tag.area},
        {"centre", point_json(tag.centre)},
        {"normal", tag.normal ? point_json(*tag.normal) : Json()},
        {"regions", tag.regions},
        {"neighbours", tag.neighbours}};
  }
}

Json verdict_json(const Verdict& verdict) {
  Json json;
  json["lower"] = or_null(verdict.bounds.lower);
  json["upper"] = or_null(verdict.bounds.upper);
  json["violation"] = verdict.violation;
  json["certified"] = verdict.kind == Verdict::Kind::certified;
  json["constrained_vertices"] = verdict.constrained_vertices;
  json["mass_defect"] = verdict.mass_defect;
  json["verdict"] = verdict_name(verdict.kind);
  json["explanation"] = explain(verdict);
  json["violating_vertices"] = verdict.violating_vertices;
  const Vec3& at = verdict.worst_place;
  json["worst_place"] = verdict.violation > 0 ? Json{at.x, at.y, at.z} : Json();
  return json;
}

template <class Measures>
void add_uniformity(Json& json, const Measures& measures) {
  json["q_ali_l2"] = measures.q_ali_l2;
  json["q_ali_max"] = measures.q_ali_max;
  json["q_eq_l2"] = measures.q_eq_l2;
  json["q_eq_max"] = measures.q_eq_max;
}

void add_figures(Json& json, const Figures& figures, const Summary& summary) {
  json["elements"] = figures.elements;
  json["vertices"] = figures.vertices;
  json["u_min"] = figures.u_min;
  json["u_max"] = figures.u_max;
  if (figures.errors) {
    json["l2_error"] = figures.errors->l2;
    json["h1_error"] = figures.errors->h1;
  }
  add_uniformity(json, figures.uniformity);
  json["conditions"] = {{"alignment", figures.conditions.alignment},
                        {"norm", figures.conditions.norm},
                        {"non_obtuse", figures.conditions.non_obtuse}};
  json["positive_couplings"] = figures.verdict.positive_couplings;
  json["bounds"] = verdict_json(figures.verdict);
  json["bounds"]["mode"] = summary.bounds_mode;
  json["bounds"]["repairs"] = figures.repairs;
  json["outflow"] = rates_json(summary.outlets, figures.balance);
  if (!summary.patches.empty()) json["patches"] = rates_json(summary.patches, figures.balance);
  json["source"] = figures.balance.source;
  json["mass_balance"] = figures.balance.imbalance;
  json["solver"] = {{"steps", figures.work.iterations},
                    {"newton_steps", figures.work.newton_steps},
                    {"preconditioner", figures.work.used_factors ? "direct"
                                       : figures.work.used_hypre ? "hypre"
                                                                 : "builtin"}};
}

void add_production(Json& json, const Production& production, const Summary& summary) {
  const Units& units = production.units;
  json["units"] = {{"system", units.name},         {"length", units.length},
                   {"pressure", units.pressure},   {"permeability", units.permeability},
                   {"viscosity", units.viscosity}, {"rate", units.rate}};
  json["average_pressure"] = production.average_pressure;
  json["reference_pressure"] = production.reference_pressure;
  json["wells"] = json["fractures"] = Json::object();
  for (const auto& well : production.wells) {
    json["wells"][well.name] = {{"rate", well.rate},
                                {"pressure", well.pressure},
                                {"productivity_index", or_null(well.productivity_index)},
                                {"crossflow", well.crossflow}};
    Json& inflow = json["wells"][well.name]["inflow"];
    for (const InflowInterval& interval : well.inflow) {
      inflow["from"].push_back(interval.from);
      inflow["to"].push_back(interval.to);
      inflow["rate"].push_back(interval.rate);
    }
    const GoalError* errors = summary.errors_of(kInflowGroup, well.name);
    inflow["error"] = errors ? Json(errors->errors) : Json();
  }
  for (const auto& [name, rate] : production.fracture_rates) json["fractures"][name]["rate"] = rate;
}

Json accuracy_json(const Summary& summary) {
  const auto& estimate = summary.rounds.back().estimate;
  if (!estimate) return {};
  const Assurance& assurance = summary.assurance;
  const auto& [bracket, why_none] = assurance.flow;
  Json json = errors_json(*estimate, summary);
  json["tolerance"] = or_null(assurance.tolerance);
  json["met"] = or_null(assurance.met);
  json["bracket"] = bracket ? Json{{"lower", bracket->lower}, {"upper", bracket->upper}} : Json();
  json["why_no_bracket"] = bracket ? Json() : Json(why_none);
  return json;
}

Json rows_json(const Sym3& k) {
  return {{k.xx, k.xy, k.xz}, {k.xy, k.yy, k.yz}, {k.xz, k.yz, k.zz}};
}

Json tensor_json(const UpscaleSummary::Tensor& tensor) {
  Json json{{"permeability", rows_json(tensor.value)}, {"lower", {}}, {"upper", {}}};
  const auto without =
      std::ranges::find_if(tensor.diagonal, [](const auto& d) { return !d.bracket; });
  for (const auto& [bracket, why_none] : tensor.diagonal) {
    if (without != tensor.diagonal.end() || !bracket) break;
    json["lower"].push_back(bracket->lower);
    json["upper"].push_back(bracket->upper);
  }
  json["why_no_bracket"] = without == tensor.diagonal.end() ? Json() : Json(without->why_none);
  json["error"] = tensor.error ? rows_json(*tensor.error) : Json();
  json["met"] = or_null(tensor.met);
  json["elements"] = tensor.elements;
  return json;
}

/// A study's runs have an `order` of convergence, and so name that of the elements otherwise.
void add_outcome(Json& json, const Summary& summary) {
  json["case"] = summary.title;
  json["metric"] = summary.metric;
  json[json.contains("order") ? "element_order" : "order"] = summary.order;
  add_figures(json, summary.rounds.back(), summary);
  json["accuracy"] = accuracy_json(summary);
  if (summary.production) add_production(json, *summary.production, summary);
  add_sensitivities(json, summary, summary.history ? summary.history->moments.size() - 1 : 0);
  add_comparisons(json, summary);
  if (summary.history) add_time(json, *summary.history, summary);
}

void add_rounds(Json& json, const Summary& summary) {
  for (const Figures& figures : summary.rounds) {
    Json round{{"round", figures.round}, {"order", figures.verdict.order}};
    add_figures(round, figures, summary);
    round["accuracy"] = figures.estimate ? errors_json(*figures.estimate, summary) : Json();
    round["seconds"] = figures.seconds;
    json["iterations"].push_back(std::move(round));
  }
  for (const auto& [phase, seconds] : summary.seconds) json["seconds"][phase] = seconds;
  json["warnings"] = summary.warnings;
}

}  // namespace

std::string_view program_version() { return ANISOTET_VERSION; }

const GoalError* Summary::errors_of(std::string_view group, std::string_view name) const {
  const auto& estimate = rounds.back().estimate;
  for (std::size_t g = 0; estimate && g < estimate->goals.size(); ++g) {
    const Goal& goal = assurance.goals[g];
    if (goal.group == group && goal.name == name) return &estimate->goals[g];
  }
  return nullptr;
}

std::optional<double> Summary::error_of(std::string_view group, std::string_view name) const {
  const GoalError* found = errors_of(group, name);
  return found ? std::optional(found->largest()) : std::nullopt;
}

std::string Summary::rate_text(const Production::WellFigures& well) const {
  return with_error(well.rate,
                    well.has_fixed_rate ? std::nullopt : error_of(kWellGroup, well.name));
}

std::string Summary::pressure_text(const Production::WellFigures& well) const {
  return with_error(well.pressure,
                    well.has_fixed_rate ? error_of(kWellGroup, well.name) : std::nullopt);
}

std::string to_json(const Summary& summary) {
  Json json = json_head();
  add_outcome(json, summary);
  add_rounds(json, summary);
  return json_text(json);
}

std::string to_json(const CheckSummary& summary) {
  Json json = json_head();
  json["valid"] = true;  // No other mesh can be read.
  json["elements"] = summary.extent.elements;
  json["vertices"] = summary.extent.vertices;
  json["volume"] = summary.extent.volume;
  json["boundary_area"] = summary.extent.boundary_area;
  json["region_volume"] = numbered_json(summary.extent.region_volume);
  json["tag_area"] = numbered_json(summary.extent.tag_area);
  json["unit"] = summary.unit.empty() ? Json() : Json(summary.unit);
  add_survey(json, summary.survey);
  json["quality_min"] = summary.quality.quality_min;
  json["quality_mean"] = summary.quality.quality_mean;
  json["length_min"] = summary.quality.length_min;
  json["length_max"] = summary.quality.length_max;
  json["unit_edges"] = summary.quality.unit_edges;
  if (summary.solved) add_outcome(json, *summary.solved);
  if (summary.has_metric || !summary.solved) add_uniformity(json, summary.quality);
  json["warnings"] = summary.warnings;
  return json_text(json);
}

std::string to_json(const std::vector<StudyRow>& study) {
  Json json = json_head();
  for (const StudyRow& row : study) {
    Json run{{"wanted_elements", row.wanted_elements}, {"order", or_null(row.order)}};
    add_outcome(run, row.summary);
    add_rounds(run, row.summary);
    json["runs"].push_back(std::move(run));
  }
  return json_text(json);
}

std::string to_json(const UpscaleSummary& summary) {
  Json json = json_head();
  json["case"] = summary.title;
  json["unit"] = summary.unit.empty() ? Json() : Json(summary.unit);
  json["order"] = summary.order;
  for (const auto& tensor : summary.tensors) json[tensor.sides] = tensor_json(tensor);
  json["warnings"] = summary.warnings;
  return json_text(json);
}

}  // namespace anisotet
