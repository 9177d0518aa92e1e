#include "casefile/load_case.hpp"

#include <fmt/core.h>

#include "casefile/boundaries.hpp"
#include "casefile/cell_models.hpp"
#include "casefile/contact_keys.hpp"
#include "casefile/functions.hpp"
#include "casefile/materials.hpp"
#include "casefile/measured_keys.hpp"
#include "casefile/periodic_sides.hpp"
#include "casefile/pose_unknown.hpp"
#include "casefile/reservoir_case.hpp"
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
#include "wells/drain_points.hpp"

namespace anisotet {
namespace {

void check_tables(const Entry& root) {
  root.allow({"mesh",  "constants", "material",  "boundary", "exact",    "adapt",    "solver",
              "probe", "section",   "reservoir", "layer",    "zone",     "fracture", "well",
              "time",  "tables",    "contact",   "fluid",    "measured", "fit"});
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
  return mesh_reservoir(document, scope, adjust, made);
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
  if (!made.timeline && !made.reservoir && Team::current().is_alone())
    made.given_cells = std::make_shared<const Mesh>(background_of(made.mesh));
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
  read_measured(document, scope, made);
  if (made.timeline) {
    made.estimate_holds =
        complete_timeline(root, scope, bounding_box(made.mesh), made.adapt.tolerance.value_or(0.01),
                          *made.timeline, made.warnings);
    attend_to_measured(*made.measured, bool(root["time"]["earliest"]), *made.timeline);
  }
  for (const char* rules : {"material", "boundary"}) {
    for (const Entry* rule : root[rules].items())
      std::ranges::move(scope.borders((*rule)["where"]), std::back_inserter(made.borders));
  }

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
