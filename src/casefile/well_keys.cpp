#include "casefile/well_keys.hpp"

#include "casefile/data_file.hpp"
#include "casefile/fracture_keys.hpp"
#include "casefile/schedule_keys.hpp"
#include "core/format.hpp"
#include "reservoir/survey.hpp"

namespace anisotet {
namespace {

/// Beyond this, the hole that a negative skin stands for is thousands of radii wide.
constexpr double kLeastSkin = -8;

/// The distance along a survey's points at a measured depth.
double distance_at(const Survey& survey, double depth) {
  double distance = 0;
  for (std::size_t k = 1; k < survey.points.size(); ++k) {
    const double share = (depth - survey.depths[k - 1]) / (survey.depths[k] - survey.depths[k - 1]);
    distance += std::clamp(share, 0.0, 1.0) * norm(survey.points[k] - survey.points[k - 1]);
  }
  return distance;
}

WellPath open_part(const Entry& interval, const Survey& survey, const Scope& scope) {
  WellPath whole(survey.points);
  if (!interval) return whole;
  const double least = survey.depths.empty() ? 0 : survey.depths.front();
  const double most = survey.depths.empty() ? whole.length() : survey.depths.back();
  const std::string expected =
      fmt::format("two ascending measured depths, from {:.9g} to {:.9g}", least, most);
  if (!interval.is(Entry::Kind::list) || interval.children.size() != 2)
    interval.fail_expecting(expected);
  const double first = scope.number(interval.children[0]),
               last = scope.number(interval.children[1]);
  if (first < least || first >= last || last > most + kCoincident * (most - least))
    interval.fail_expecting(expected);
  if (survey.depths.empty()) return whole.part(first, last);
  return whole.part(distance_at(survey, first), distance_at(survey, last));
}

Survey read_survey_file(const Entry& entry, const Document& document, const std::string& name,
                        Reservoir& reservoir) {
  const DataFile file(entry["path"], document, reservoir.units);
  Table table = parse_coordinate_table(file.text, file.name);
  table.keep_well(name);
  Survey survey = read_survey(table, file.meaning, bool(entry["from"]));
  reservoir.files_read.push_back(fmt::format("{} stations from {}", table.rows.size(), file.name));
  std::ranges::move(table.warnings, std::back_inserter(reservoir.warnings));
  return survey;
}

WellPath read_path(const Entry& entry, const Document& document, const Scope& scope,
                   const std::string& name, Reservoir& reservoir) {
  const Entry& path = entry["path"];
  Survey survey;
  if (!path) {
    survey.points = {scope.point(entry.require("from", "[800, 0, 150]")),
                     scope.point(entry.require("to", "[2200, 0, 150]"))};
  } else if (path.is(Entry::Kind::text) || path.is(Entry::Kind::table)) {
    survey = read_survey_file(entry, document, name, reservoir);
  } else {
    survey.points = scope.points(path);
  }
  if (survey.is_relative) {
    if (!entry["from"])
      path.fail(
          "a survey of angles or offsets needs the place of its first station; add from = [x, y, "
          "z]");
    const Vec3 start = scope.point(entry["from"]);
    for (Vec3& p : survey.points) p += start;
  }
  for (const char* key : {survey.is_relative ? "to" : "from", "to"}) {
    if (path && entry[key]) entry[key].fail("the path takes its place; keep only one of the two");
  }
  const WellPath whole(survey.points);
  const Entry& blamed = path ? path : entry["to"];
  if (whole.legs() == 0) blamed.fail("the well has no length; move one of its ends");
  for (std::size_t leg = 1; leg < whole.legs(); ++leg) {
    if (dot(whole.direction(leg - 1), whole.direction(leg)) > -0.9) continue;
    blamed.fail(fmt::format("it turns straight back at {}; list the points in order along the well",
                            describe(whole.points()[leg])));
  }
  return open_part(entry["interval"], survey, scope);
}

void read_completion(const Entry& entry, const Scope& scope, Well& well) {
  well.radius = scope.positive_if_given(entry["radius"]);
  for (const char* key : {"completion", "model", "skin", "non_darcy"}) {
    if (entry[key]) entry.require("radius", "0.3");
  }
  if (const Entry& completion = entry["completion"]) {
    well.open_hole = completion.choice({"open", "cased"}, "completion") == 0;
  }
  well.is_line = well.radius && entry["path"];
  well.has_own_model = bool(entry["model"]);
  if (const Entry& model = entry["model"])
    well.is_line = model.choice({"line", "borehole"}, "model") == 0;
  if (const Entry& skin = entry["skin"]) well.skin = scope.number(skin);
  if (well.skin < kLeastSkin)
    entry["skin"].fail("no well is stimulated so much; give a [[fracture]] in its place");
  if (const Entry& given = entry["non_darcy"]) well.non_darcy = scope.number(given);
  if (well.non_darcy < 0) entry["non_darcy"].fail_expecting("zero or more");
  if ((well.skin != 0 || well.non_darcy > 0) && !well.open_hole) {
    entry[well.skin != 0 ? "skin" : "non_darcy"].fail(
        "a skin lies between the rock and an open hole; leave it out, and lower the fractures' "
        "conductivity");
  }
  if (const Entry& storage = entry["wellbore_storage"]) {
    well.storage = scope.number(storage);
    if (well.storage < 0) storage.fail_expecting("zero or more");
    if (!scope.time_use()) well.storage = 0;
  }
}

}  // namespace

void read_wells(const Document& document, const Scope& scope, Reservoir& reservoir) {
  for (const Entry* item : document.root["well"].items()) {
    const Entry& entry = *item;
    entry.allow({"name",
                 "from",
                 "to",
                 "path",
                 "interval",
                 "pressure",
                 "rate",
                 "schedule",
                 "radius",
                 "completion",
                 "model",
                 "skin",
                 "wellbore_storage",
                 "non_darcy",
                 "role",
                 "start",
                 "initial_pressure",
                 "lowest_pressure",
                 "highest_pressure",
                 "lowest_rate"});
    Well well;
    well.name = name_or_number(entry, "well", reservoir.wells.size());
    well.origin = fmt::format("{} (\"{}\")", entry.origin(), well.name);
    well.path = read_path(entry, document, scope, well.name, reservoir);
    well.must_stay_inside = bool(entry["path"]);
    read_completion(entry, scope, well);
    well.schedule = read_schedule(entry, well.name, document, scope, reservoir);
    reservoir.wells.push_back(std::move(well));
  }
}

}  // namespace anisotet
