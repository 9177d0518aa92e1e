#include "casefile/load_case.hpp"

#include <fmt/core.h>

#include "casefile/boundaries.hpp"
#include "casefile/cell_models.hpp"
#include "casefile/contact_keys.hpp"
#include "casefile/functions.hpp"
#include "casefile/materials.hpp"
#include "casefile/periodic_sides.hpp"
#include "casefile/pose_unknown.hpp"
#include "casefile/reservoir_keys.hpp"
#include "casefile/schedule_keys.hpp"
#include "casefile/selection.hpp"
#include "casefile/settings.hpp"
#include "casefile/shaping.hpp"
#include "casefile/starting_mesh.hpp"
#include "casefile/time_keys.hpp"
#include "io/text.hpp"
#include "mesh/elements.hpp"
#include "mesh/transfer_tags.hpp"
#include "model/level.hpp"
#include "model/totals.hpp"
#include "reservoir/fluid/pressure_laws.hpp"
#include "reservoir/hole_shapes.hpp"
#include "reservoir/model.hpp"
#include "reservoir/reaches.hpp"
#include "wells/drain_points.hpp"

namespace anisotet {
namespace {

void check_tables(const Entry& root) {
  root.allow({"mesh", "constants", "material", "boundary", "exact", "adapt", "solver", "probe",
              "section", "reservoir", "layer", "zone", "fracture", "well", "time", "tables",
              "contact", "fluid"});
  root["exact"].allow({"u"});
  for (const char* table : {"layer", "zone", "fracture", "well", "fluid"}) {
    if (root[table] && !root["reservoir"]) {
      root[table].fail("this describes a reservoir; add a [reservoir] table in place of [mesh]");
    }
  }
}

std::optional<Coefficient<double>> read_exact(const Entry& root, const Scope& scope) {
  if (!root["exact"]) return {};
  return scope.of_comparison().coefficient(root["exact"].require("u", "\"x*y\""));
}

Case named_case(const Document& document) {
  Case made;
  made.title = document.title;
  made.origin = document.root.place;
  made.fingerprint = document.fingerprint();
  return made;
}

bool needs_own_mesh(const Entry& root, const Mesh& given) {
  const auto lacks_name = [&](const char* table, const char* key, int dimension) {
    return std::ranges::any_of(root[table].items(), [&](const Entry* rule) {
      return names_unknown_group((*rule)[key], given, dimension);
    });
  };
  return root["reservoir"] ||
         (root["mesh"] &&
          (lacks_name("material", "region", kRegions) || lacks_name("boundary", "on", kSurfaces) ||
           lacks_name("contact", "between", kRegions) || lacks_name("contact", "on", kSurfaces)));
}

void note_unused_names(const Entry& root, Case& made) {
  for (const Group& group : made.mesh.groups) {
    const auto names_it = [&](const Entry* rule) {
      return std::ranges::any_of((*rule)["on"].items(), [&](const Entry* item) {
        return equal_ignoring_case(item->string, group.name);
      });
    };
    if (std::ranges::none_of(root["boundary"].items(), names_it))
      made.unused_names.insert(group.name);
  }
}

/// Rounding must not put an output just after one, so it gives them the times of any that are so
/// near.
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

/// `adjust` may change a reservoir before it is meshed.
ModelShape make_own_mesh(const Document& document, const Scope& scope,
                         const std::function<void(Reservoir&)>& adjust, Case& made) {
  if (!document.root["reservoir"]) {
    StartingMesh start = read_starting_mesh(document, scope, made.adapt);
    made.mesh = std::move(start.file.mesh);
    made.warnings = std::move(start.file.warnings);
    made.adapt.has_cells = start.is_image;
    if (start.has_cad_names) note_unused_names(document.root, made);
    if (const Entry& file = document.root["mesh"].one_of({"file", "box"}); file.name == "file") {
      made.mesh_file = file.file(document.folder);
    }
    return std::move(start.shape);
  }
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

/// Gives the wells' outlets their working numbers, and lists them with the boundaries.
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

/// A reservoir splits its wells and fractures into tags by what they meet. Outputs show each as
/// one, but for what it shares with another.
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

void keep_faces(const std::vector<Triangle>& faces, Case& made) {
  if (faces.empty()) return;
  Mesh& mesh = made.mesh;
  mesh.triangles.insert(mesh.triangles.end(), faces.begin(), faces.end());
  mesh.triangle_tags.resize(mesh.triangles.size(), add_part_of_tag({}, made));
  made.adapt.surfaces.exact = made.adapt.has_cells = true;
}

/// `freezing` is the [adapt] table, or a missing entry where nothing is to be frozen. A mesh that
/// is to be judged comes with no shape, and stays as it is.
void apply_rules(const Entry& root, const Scope& scope, const std::vector<MaterialRule>& materials,
                 const std::vector<BoundaryRule>& boundaries, const Entry& freezing,
                 std::optional<ModelShape> shape, Case& made) {
  const auto frozen = [&](const Entry& entry, int dimension) {
    return entry.items().empty() ? std::set<int>{} : select_tags(entry, made.mesh, dimension);
  };
  const std::set<int> frozen_regions = frozen(freezing["frozen_regions"], kRegions);
  const std::set<int> frozen_surfaces = frozen(freezing["frozen_surfaces"], kSurfaces);
  const bool may_shape = shape.has_value();
  Shaping shaping(materials, std::move(shape).value_or(ModelShape()),
                  may_shape ? read_surface_choice(root, made.adapt) : SurfaceChoice{}, made);
  const std::vector<Vec3> sites = may_shape ? shaping.cut(boundaries, scope) : std::vector<Vec3>();
  scope.fields().keeps_jumps =
      !made.adapt.surfaces.tolerance && !read_surface_choice(root, made.adapt).is_smooth;
  apply_materials(materials, root, scope, sites, made);
  apply_boundaries(boundaries, scope, shaping.outlines(), made);
  apply_contacts(root, scope, made);
  open_periodic_sides(root, made);
  keep_faces(scope.fields().faces_of_jumps(), made);
  shaping.find_true_surface();
  if (made.problem.exact) made.problem.exact = read_exact(root, scope);
  if (made.timeline) made.timeline->initial = read_initial(root, scope);
  scope.fields().use_mesh(nullptr);
  if (made.reservoir) renumber_completions(*made.reservoir, made);
  made.adapt.surfaces.frozen_regions = made.numbering.regions.parts_of(frozen_regions);
  made.adapt.surfaces.frozen_surfaces = made.numbering.surfaces.parts_of(frozen_surfaces);
  made.mesh.point_tags.clear();
  made.mesh.point_fields.clear();
  made.mesh.cell_fields.clear();
  shaping.finish();
  if (!made.reservoir) return;
  join_split_groups(made);
  pose_for_unknown(root, made);
  give_schedules(*made.reservoir, made);
}

}  // namespace

Case load_case(const Document& document, std::optional<Mesh> mesh) {
  const Entry& root = document.root;
  check_tables(root);
  Stopwatch watch;
  const Scope scope(root["constants"], bool(root["time"]), document.folder, root["tables"]);
  Case made = named_case(document);
  if (root["time"]) {
    find_calendar(document, scope);
    made.timeline = read_timeline(root, scope);
  }
  const auto materials = read_materials(root, scope);
  auto boundaries = read_boundaries(root, scope);
  check_contacts(root, scope);
  const std::optional<Coefficient<double>> exact = read_exact(root, scope);
  made.adapt = read_adapt(root, scope);
  const bool has_own_most = bool(root["adapt"]["most_elements"]);
  if (made.timeline && !has_own_most)
    made.adapt.most_elements = usual_most_elements(*made.timeline);
  made.probes = read_probes(root, scope);
  made.sections = read_sections(root, scope);

  const auto imprint_patches = [&](Reservoir& reservoir) {
    for (BoundaryRule& rule : boundaries) {
      if (!rule.patch) continue;
      rule.patch->turn = reservoir.turn;
      reservoir.patches.push_back(*rule.patch);
    }
  };
  const bool own = !mesh || needs_own_mesh(root, *mesh);
  std::optional<ModelShape> shape;
  if (own) shape = make_own_mesh(document, scope, imprint_patches, made);
  if (mesh) shape.reset();
  if (own && mesh) root.blame([&] { transfer_tags(made.mesh, *mesh); });
  if (mesh) made.mesh = std::move(*mesh);
  made.problem.exact = exact;
  const Entry nothing;
  apply_rules(root, scope, materials, boundaries, mesh ? nothing : root["adapt"], std::move(shape),
              made);
  std::ranges::copy(scope.files_read, std::back_inserter(made.files_read));
  std::ranges::copy(scope.warnings, std::back_inserter(made.warnings));
  Coefficient<double>* initial =
      made.timeline && made.timeline->initial ? &*made.timeline->initial : nullptr;
  spread_totals(made.mesh, made.problem);
  choose_level(made.mesh, initial, made.problem);
  find_jumps_of_functions(made.mesh, made.problem, initial);
  // Only now is it known whether a field or a function jumps.
  if (made.timeline && !has_own_most)
    made.adapt.most_elements = usual_most_elements(*made.timeline);
  if (made.timeline && !made.reservoir && !root["time"]["initial"]) {
    made.warnings.push_back(root["time"].origin() + " has no `initial`, so u starts from zero");
  }
  if (made.timeline)
    made.estimate_holds =
        complete_timeline(root, scope, bounding_box(made.mesh), made.adapt.tolerance.value_or(0.01),
                          *made.timeline, made.warnings);
  if (made.adapt.has_cells && !mesh) {
    if (!made.timeline) leave_out_unreached(made.problem, made.mesh, made.warnings);
    fit_order_to_size(root, made);
  }
  fit_line_wells(made);
  made.seconds = watch.lap();
  return made;
}

Case load_block(const Document& document, bool is_periodic) {
  const Entry& root = document.root;
  check_tables(root);
  const Scope scope(root["constants"], false, document.folder, root["tables"]);
  const auto materials = read_materials(root, scope);
  check_contacts(root, scope);
  Case made = named_case(document);
  made.adapt = read_adapt(root, scope);
  made.adapt.surfaces.periodic.fill(is_periodic);
  const auto keep_rock = [&](Reservoir& reservoir) {
    if (reservoir.turn.cosine != 1) {
      root["reservoir"]["rotation"].fail("upscaling needs a block along the axes; leave this out");
    }
    reservoir.wells.clear();
    reservoir.viscosity = reservoir.units.darcy;
    reservoir.fluid = {};
    reservoir.datum.reset();
    reservoir.symmetry = 1;
    for (Zone& zone : reservoir.zones) zone.laws = {};
    for (Fracture& fracture : reservoir.fractures) fracture.modulus = 0;
  };
  ModelShape shape = make_own_mesh(document, scope, keep_rock, made);

  std::vector<BoundaryRule> sides;
  sides.reserve(kBoxSides);
  const Bounds3 box = bounding_box(made.mesh);
  const bool has_own_sides = made.grid && !made.grid->fills_box();
  for (int side = 0; side < kBoxSides && !has_own_sides; ++side) {
    const Patch patch{"", outline_box(side_outline(box, side))};
    sides.push_back({&root, {}, patch, {}, side_name(side)});
  }
  apply_rules(root, scope, materials, sides, root["adapt"], std::move(shape), made);
  if (has_own_sides) made.patches = made.outlets;
  if (made.adapt.has_cells) fit_order_to_size(root, made);
  for (auto& [region, law] : made.problem.materials) law = {law.diffusion};
  if (made.problem.traits().is_nonlinear)
    root.fail(
        "upscaling needs a diffusion and contacts that do not depend on u; give their values at "
        "one u");
  return made;
}

}  // namespace anisotet
