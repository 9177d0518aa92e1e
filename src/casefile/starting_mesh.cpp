#include "casefile/starting_mesh.hpp"

#include "casefile/settings.hpp"
#include "core/memory.hpp"
#include "io/read.hpp"
#include "io/read_spread.hpp"
#include "mesh/box.hpp"
#include "mesh/clean.hpp"

namespace anisotet {
namespace {

/// In elements. Every rank makes all of a smaller one.
constexpr double kLargeBox = 100'000;

/// To be cut along a border, or to give coefficients by its fields.
bool needs_whole_mesh(const Entry& root, const AdaptOptions& adapt) {
  return uses_own_fields(root) ||
         std::ranges::any_of(root["material"].items(), [&](const Entry* rule) {
           const Entry& cut = (*rule)["cut"];
           return (*rule)["where"] && (cut ? cut.boolean() : adapt.tolerance.has_value());
         });
}

BoxSpec read_box(const Entry& box, const Scope& scope) {
  box.allow({"min", "max", "cells", "holes"});
  BoxSpec spec;
  spec.extent = scope.box(box, spec.extent);
  const Entry& cells = box.require("cells", "10");
  if (cells.is(Entry::Kind::list)) require_three(cells, "one count, or one each for x, y and z");
  for (int axis = 0; axis < 3; ++axis) {
    const Entry& count = cells.is(Entry::Kind::list) ? cells.children[axis] : cells;
    spec.cells[axis] = static_cast<int>(scope.count(count, 1, 1'000'000'000));
  }
  for (const Entry* hole : box["holes"].items()) {
    hole->allow({"min", "max"});
    spec.holes.push_back(scope.box(*hole));
  }
  return spec;
}

double box_elements(const BoxSpec& spec) {
  const auto volume_of = [](const Vec3& size) { return size.x * size.y * size.z; };
  double solid = 1;
  for (const Bounds3& hole : spec.holes) {
    solid -= volume_of(hole.size()) / volume_of(spec.extent.size());
  }
  return 6 * std::max(solid, 1e-3) * spec.cells[0] * spec.cells[1] * spec.cells[2];
}

bool holes_fit(const BoxSpec& spec) {
  const auto on_grid = [&](const Vec3& p) {
    for (int axis = 0; axis < 3; ++axis) {
      const double at = spec.cells[axis] * component(p - spec.extent.min, axis) /
                        component(spec.extent.size(), axis);
      if (std::abs(at - std::round(at)) > 1e-6) return false;
    }
    return true;
  };
  return std::ranges::all_of(
      spec.holes, [&](const Bounds3& hole) { return on_grid(hole.min) && on_grid(hole.max); });
}

/// The box with cells in the same proportions that fits its holes and is nearest to a count.
BoxSpec nearest_box(const BoxSpec& given, double elements) {
  const auto miss = [&](const BoxSpec& spec) {
    return std::abs(std::log(box_elements(spec) / elements));
  };
  const double most = std::ranges::max(given.cells);
  BoxSpec best = given, trial = given;
  for (int n = 1; n <= 10'000; ++n) {
    for (int axis = 0; axis < 3; ++axis) {
      trial.cells[axis] = std::max(1, static_cast<int>(std::lround(n / most * given.cells[axis])));
    }
    if (miss(trial) < miss(best) && holes_fit(trial)) best = trial;
  }
  return best;
}

MeshFile read_file_or_box(const Document& document, const Scope& scope, const AdaptOptions& adapt) {
  const Entry& table = document.root["mesh"];
  table.allow({"file", "box"});
  const Entry& source = table.one_of({"file", "box"});
  if (!source) {
    document.root.fail(
        "there is no mesh; add [mesh] with file = \"part.msh\" or box = { min = [0, 0, 0], max = "
        "[1, 1, 1], cells = 10 }, or a [reservoir]");
  }
  const bool counted =
      adapt.metric == MetricKind::none && document.root["adapt"]["elements"].overridden;
  Team& team = Team::current();
  const bool may_spread = !team.is_alone() && !needs_whole_mesh(document.root, adapt);
  MeshFile start;
  if (source.name == "file") {
    const std::filesystem::path path = source.file(document.folder);
    if (!is_model(path)) {
      start = may_spread && is_large_mesh(path) ? read_spread(team, path) : read_mesh(path);
    } else if (wants_smooth_surfaces(document.root, adapt, true)) {
      start = mesh_model(path, Curvature::resolved);
    } else {
      start = mesh_model(path, adapt.estimate ? Curvature::mid_nodes : Curvature::facets);
    }
    if (counted)
      start.warnings.emplace_back("the metric `none` keeps the mesh, whatever the count");
    return start;
  }
  BoxSpec spec = read_box(source, scope);
  if (counted && !source["cells"].overridden) spec = nearest_box(spec, double(adapt.elements));
  source["cells"].blame(
      [&] { require_memory_for(box_elements(spec), solve_bytes_per_element(1)); });
  source.blame([&] {
    start.mesh =
        may_spread && box_elements(spec) > kLargeBox ? spread_box(team, spec) : box_mesh(spec);
  });
  return start;
}

}  // namespace

MeshFile read_starting_mesh(const Document& document, const Scope& scope,
                            const AdaptOptions& adapt) {
  const Entry& table = document.root["mesh"];
  const Mesh* given = table.get<Mesh>();
  MeshFile start = given ? MeshFile{*given, {}, {}} : read_file_or_box(document, scope, adapt);
  attach_arrays(document.root, start.mesh);
  if (given) table.blame([&] { start.warnings = clean_mesh(start.mesh, Tangles::mend).warnings; });
  return start;
}

}  // namespace anisotet
