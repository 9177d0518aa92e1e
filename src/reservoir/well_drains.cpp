#include "reservoir/well_drains.hpp"

#include <numbers>

#include "anisotet/error.hpp"
#include "mesh/nearest.hpp"
#include "model/terms.hpp"
#include "reservoir/crossings.hpp"
#include "reservoir/fluid/pressure_laws.hpp"
#include "wells/drain_points.hpp"
#include "wells/tube.hpp"

namespace anisotet {
namespace {

/// Above that of any [[boundary]]. Mouths rank higher still, so that their rates are their own.
constexpr int kWellPriority = 1 << 24;

std::vector<WellSegment> segments_of(const WellPath& path) {
  std::vector<WellSegment> segments;
  for (std::size_t leg = 0; leg < path.legs(); ++leg) {
    segments.push_back({path.points()[leg], path.points()[leg + 1], {}, path.distance(leg)});
  }
  return segments;
}

class WellConnector {
 public:
  WellConnector(const Reservoir& reservoir, const Contents& contents,
                const std::vector<bool>& barriers, ReservoirModel& model)
      : reservoir_(reservoir), contents_(contents), barriers_(barriers), model_(model) {}

  /// One for the rock, and one for each widened fracture.
  void add_tubes(int w) {
    const Well& well = reservoir_.wells[w];
    std::map<int, std::set<int>> regions;
    for (std::size_t t = 0; t < contents_.fillings.size(); ++t) {
      const std::vector<int>& fractures = contents_.fillings[t].fractures;
      const bool blocked = std::ranges::any_of(fractures, [&](int f) { return barriers_[f]; });
      const int fracture = fractures.empty() || blocked ? kNone : fractures[0];
      if (well.open_hole || fracture != kNone) regions[fracture].insert(model_.mesh.regions[t]);
    }
    for (auto& [fracture, tags] : regions) {
      add_if_it_draws(w, fracture,
                      {Drain::Kind::tube, std::move(tags), segments_of(well.path),
                       well.radius.value_or(0), fracture == kNone ? well.skin : 0});
    }
  }

  void add_meeting(const Meeting& meeting) {
    if (barriers_[meeting.fracture]) return;
    Drain disc{Drain::Kind::disc,
               {},
               {meeting.segment},
               reservoir_.wells[meeting.well].radius.value_or(0)};
    for (std::size_t t = 0; t < contents_.faces.size(); ++t) {
      const FaceContent& face = contents_.faces[t];
      if (face.fractures.empty() || face.fractures[0] != meeting.fracture) continue;
      if (surface_of(model_.mesh, model_.problem, t).conductance == 0) continue;
      disc.tags.insert(model_.mesh.triangle_tags[t]);
      if (meeting.runs_along) add_edges_on_line(meeting, face.vertices);
    }
    if (!meeting.runs_along) add_if_it_draws(meeting.well, meeting.fracture, std::move(disc));
  }

  /// A unit of the well's length resists by skin / (2 pi D), which is spread over its perimeter.
  void add_skin(int w, int tag) {
    const Well& well = reservoir_.wells[w];
    const double factor = 2 * std::numbers::pi / (well.skin * well.borehole().perimeter());
    const std::vector<int>& tags = model_.mesh.triangle_tags;
    const FaceContent& face = contents_.faces[std::ranges::find(tags, tag) - tags.begin()];
    const int region = model_.mesh.regions[face.tet];
    Drain wall{Drain::Kind::wall, {tag}, segments_of(well.path)};
    const auto coefficient = [factor, path = well.path](const Vec3& p, const Sym3& diffusion) {
      return factor *
             CrossSection(path.direction(path.leg_at(path.nearest(p))), diffusion).diffusion();
    };
    wall.wall_coefficient =
        combined(coefficient, varying_in_space(material_of(model_.problem, region).diffusion));
    add(w, kNone, std::move(wall));
  }

  void require_inflow(int w) const {
    const Outlet& outlet = model_.completions.wells[w].outlet;
    if (!outlet.surfaces.empty() || !outlet.lines.empty()) return;
    const Well& well = reservoir_.wells[w];
    throw InputError(
        well.origin + ": nothing can flow into it: " +
        (!well.radius ? "without a radius it must lie in a side of the box, and cross fractures of "
                        "its own there; give it a radius to make it a borehole"
         : well.open_hole
             ? "it lies outside the reservoir; move it into the rock, where z is upwards"
             : "it is cased and crosses no fracture; give completion = \"open\""));
  }

  void add_storage(int w) {
    const Well& well = reservoir_.wells[w];
    if (well.storage > 0)
      add(w, kNone,
          {.segments = segments_of(well.path),
           .storage = well.storage,
           .law = law_of_wellbore(reservoir_)});
  }

 private:
  void add_edges_on_line(const Meeting& meeting, const Triangle& triangle) {
    const auto is_on_line = [&](Index v) {
      const Vec3& p = model_.mesh.points[v];
      return norm(nearest_on_segment(p, meeting.segment.from, meeting.segment.to) - p) <=
             reservoir_.slack();
    };
    for (int a = 0, b = 2; a < 3; b = a++) {
      const Edge edge{std::min(triangle[a], triangle[b]), std::max(triangle[a], triangle[b])};
      if (!std::ranges::all_of(edge, is_on_line) || !on_lines_.insert(edge).second) continue;
      add_mouth_edge(reservoir_, edge, meeting.well, meeting.fracture, model_);
    }
  }

  void add_if_it_draws(int w, int fracture, Drain drain) {
    Problem trial{model_.problem.materials, model_.problem.surfaces, {}, {}, {{0, drain}}};
    if (!drained_elements(model_.mesh, trial).empty()) add(w, fracture, std::move(drain));
  }

  void add(int w, int fracture, Drain drain) {
    const int tag = -1 - static_cast<int>(model_.problem.drains.size());
    model_.problem.drains[tag] = std::move(drain);
    model_.problem.lines[tag] = well_condition(reservoir_, w, false);
    model_.completions.wells[w].outlet.lines.insert(tag);
    if (fracture != kNone) model_.completions.fractures[fracture].outlet.lines.insert(tag);
  }

  const Reservoir& reservoir_;
  const Contents& contents_;
  const std::vector<bool>& barriers_;
  ReservoirModel& model_;
  std::set<Edge> on_lines_;
};

}  // namespace

Surface well_condition(const Reservoir& reservoir, int well, bool at_mouth) {
  const Control& control = reservoir.wells[well].schedule.controls[0];
  Surface surface;
  surface.kind = control.value ? Surface::Kind::value : Surface::Kind::total_rate;
  surface.value = {control.value.value_or(control.rate)};
  surface.well = well;
  surface.priority = kWellPriority + (at_mouth ? 1 : 0);
  return surface;
}

bool is_of_well(const Surface& condition) { return condition.priority >= kWellPriority; }

void add_mouth_edge(const Reservoir& reservoir, const Edge& edge, int well, int fracture,
                    ReservoirModel& model) {
  const int tag = 1 + well * static_cast<int>(reservoir.fractures.size()) + fracture;
  model.mesh.edges.push_back(edge);
  model.mesh.edge_tags.push_back(tag);
  model.problem.lines[tag] = well_condition(reservoir, well, true);
  model.completions.wells[well].outlet.lines.insert(tag);
  model.completions.fractures[fracture].outlet.lines.insert(tag);
}

void connect_wells(const Reservoir& reservoir, const Contents& contents,
                   const std::vector<bool>& barriers, const std::map<int, std::set<int>>& skin_tags,
                   ReservoirModel& model) {
  WellConnector connector(reservoir, contents, barriers, model);
  for (const Meeting& meeting : line_meetings(reservoir)) connector.add_meeting(meeting);
  for (const auto& [well, tags] : skin_tags) {
    for (const int tag : tags) connector.add_skin(well, tag);
  }
  for (int w = 0; w < std::ssize(reservoir.wells); ++w) {
    if (reservoir.wells[w].is_line) connector.add_tubes(w);
    connector.require_inflow(w);
    connector.add_storage(w);
  }
}

}  // namespace anisotet
