#include "casefile/reservoir_case.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "casefile/reservoir_keys.hpp"
#include "casefile/settings.hpp"
#include "casefile/shaping.hpp"
#include "reservoir/fluid/pressure_laws.hpp"
#include "reservoir/hole_shapes.hpp"
#include "reservoir/model.hpp"
#include "reservoir/reaches.hpp"

namespace anisotet {
namespace {

/// An opening that only rounding parts from an output gets the time of that.
std::vector<double> times_of_openings(Reservoir& reservoir, const Timeline& timeline) {
  std::set<double> times;
  const auto note = [&](double& start) {
    const auto output = std::ranges::lower_bound(timeline.outputs, just_before(start));
    if (output != timeline.outputs.end() && *output <= just_after(start)) start = *output;
    if (start > 0 && start < timeline.end()) times.insert(start);
  };
  for (Well& well : reservoir.wells) note(well.schedule.start);
  for (Fracture& fracture : reservoir.fractures) note(fracture.start);
  return {times.begin(), times.end()};
}

}  // namespace

ModelShape mesh_reservoir(const Document& document, const Scope& scope,
                          const std::function<void(Reservoir&)>& adjust, Case& made) {
  Reservoir reservoir = read_reservoir(document, scope);
  reservoir.is_remeshed = remeshes(made.adapt);
  reservoir.fineness = fineness_for(made.adapt);
  if (made.adapt.tolerance) choose_boreholes(*made.adapt.tolerance, reservoir);
  reservoir.is_curved = made.adapt.order > 1 && reservoir.is_remeshed &&
                        read_surface_choice(document.root, made.adapt).follows;
  adjust(reservoir);
  fill_with_fluid(reservoir);
  const double error_of_holes =
      choose_hole_shapes(made.timeline ? made.timeline->outputs : std::vector<double>(), reservoir);
  made.has_moved_surfaces = !reservoir.horizons.empty();
  if (made.timeline) made.timeline->openings = times_of_openings(reservoir, *made.timeline);
  made.files_read = reservoir.files_read;
  made.grid = reservoir.grid;
  made.adapt.has_cells = made.grid != nullptr;
  made.adapt.surfaces.exact |= made.adapt.has_cells;
  ReservoirModel model = build_model(std::move(reservoir));
  made.mesh = std::move(model.mesh);
  made.problem = std::move(model.problem);
  made.problem.error_of_holes = error_of_holes;
  made.reservoir = std::move(model.completions);
  made.warnings = std::move(model.warnings);
  made.follows_where = model.follows_horizons;
  return std::move(model.shape);
}

void renumber_completions(Completions& completions, Case& made) {
  for (auto* connections : {&completions.wells, &completions.fractures}) {
    for (Completions::Connection& connection : *connections) {
      const auto parts = made.numbering.surfaces.parts_of(connection.outlet.surfaces);
      connection.outlet.surfaces = {parts.begin(), parts.end()};
    }
  }
  for (auto& [tag, drain] : made.problem.drains) {
    const auto& numbers = corners_of(drain) == 4 ? made.numbering.regions : made.numbering.surfaces;
    const auto parts = numbers.parts_of(drain.tags);
    drain.tags = {parts.begin(), parts.end()};
  }
  for (Completions::Connection& well : completions.wells)
    made.outlets[well.name] = well.schedule.outlet = well.outlet;
}

void give_schedules(Completions& completions, Case& made) {
  for (Completions::Connection& well : completions.wells) {
    if (made.timeline && made.timeline->initial)
      well.schedule.initial = (*made.timeline->initial)(well.path.at(well.path.length() / 2));
    (made.timeline ? made.timeline->schedules : made.adapt.wells).push_back(well.schedule);
  }
}

void fit_line_wells(Case& made) {
  ReachLimits limits;
  limits.tolerance = made.adapt.tolerance.value_or(limits.tolerance);
  if (made.timeline) limits.earliest = made.timeline->earliest;
  const auto is_covered = [&](const Vec3& p) { return is_within_a_drain(made.problem, p); };
  for (const Probe& probe : made.probes) {
    limits.probes.insert(limits.probes.end(), probe.points.begin(), probe.points.end());
    if (std::ranges::none_of(probe.points, is_covered)) continue;
    made.warnings.push_back(
        fmt::format("probe \"{}\": within a few radii of a line well, it lacks the last of the "
                    "drawdown; read the well's own pressure there",
                    probe.name));
  }
  for (const int well : fit_reaches(made.mesh, limits, made.problem)) {
    made.estimate_holds = false;
    made.warnings.push_back(
        fmt::format("the well \"{}\": a fracture conducts so little that it drains the rock within "
                    "a few radii, where a line is too coarse; give model = \"borehole\"",
                    made.reservoir ? made.reservoir->wells[well].name : ""));
  }
}

void join_split_groups(Case& made) {
  std::map<std::pair<int, int>, int> owners;
  for (const Group& group : made.mesh.groups) {
    for (const int tag : group.tags) ++owners[{group.dimension, tag}];
  }
  for (Group& group : made.mesh.groups) {
    if (std::ranges::count(group.tags, group.number) == 0) continue;
    auto& numbers = group.dimension == kRegions ? made.numbering.regions : made.numbering.surfaces;
    std::erase_if(group.tags, [&](int tag) {
      const bool joins = tag != group.number && owners.at({group.dimension, tag}) == 1;
      if (joins) numbers.join(tag, group.number);
      return joins;
    });
  }
}

}  // namespace anisotet
