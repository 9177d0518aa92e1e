#include "casefile/starting_mesh.hpp"

#include <fmt/ranges.h>
#include "casefile/settings.hpp"
#include "core/memory.hpp"
#include "io/read.hpp"
#include "io/read_spread.hpp"
#include "io/voxels/voxels.hpp"
#include "mesh/box.hpp"
#include "mesh/clean.hpp"
#include "mesh/scale.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

/// In elements. Every rank makes all of a smaller one.
constexpr double kLargeBox = 100'000;

/// A model is meshed more finely while the doubt about its faces is above this share of the
/// tolerance, and it has fewer elements than the second.
constexpr double kDoubtOfTolerance = 0.1, kMostElementsToRefine = 60'000;

/// To be scaled, to be cut along a border, or to give coefficients by its fields.
bool needs_whole_mesh(const Entry& root, const AdaptOptions& adapt) {
  const auto has_where = [](const Entry* rule) { return bool((*rule)["where"]); };
  return uses_own_fields(root) || root["mesh"]["scale"] ||
         (adapt.tolerance && std::ranges::any_of(root["boundary"].items(), has_where)) ||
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

StartingMesh with_shape(ShapedFile shaped, std::optional<double> scale) {
  if (scale) scale_mesh(*scale, shaped.file.mesh, shaped.curves);
  ModelShape shape(shaped.file.mesh, shaped.curves);
  return {std::move(shaped.file), std::move(shape), !shaped.unit.empty()};
}

StartingMesh read_model(const std::filesystem::path& path, const Entry& root, const Scope& scope,
                        const AdaptOptions& adapt) {
  const auto [is_smooth, follows] = read_surface_choice(root, adapt);
  ModelMeshing meshing{is_smooth || (follows && adapt.tolerance && remeshes(adapt))
                           ? Curvature::resolved
                       : follows || adapt.estimate ? Curvature::mid_nodes
                                                   : Curvature::facets,
                       scope.positive_if_given(root["mesh"]["size"])};
  for (;; meshing.size_factor /= 2) {
    StartingMesh start =
        with_shape(mesh_model(path, meshing), scope.positive_if_given(root["mesh"]["scale"]));
    const Mesh& mesh = start.file.mesh;
    const double whole =
        sum_over_tets(mesh, [&](std::size_t t) { return volume(corners(mesh, mesh.tets[t])); });
    if (!follows || !remeshes(adapt) ||
        start.shape.doubt <= kDoubtOfTolerance * adapt.tolerance.value_or(1) * whole ||
        double(mesh.tets.size()) > kMostElementsToRefine || meshing.size_factor < 0.3)
      return start;
  }
}

std::vector<std::uint8_t> read_mask(const Entry& mask, const Voxels& image,
                                    const Document& document) {
  if (!mask || (mask.is(Entry::Kind::boolean) && !mask.boolean())) return {};
  std::optional<Voxels> own;
  if (!mask.is(Entry::Kind::boolean)) {
    const std::filesystem::path path = mask.file(document.folder);
    if (!is_image(path)) mask.fail_expecting("true, or a .npy, .vti or .nii image");
    if (own.emplace(read_voxels(path)).counts != image.counts)
      mask.fail(fmt::format("it has {} voxels, and the image {}; give a mask of the same size",
                            fmt::join(own->counts, " x "), fmt::join(image.counts, " x ")));
  }
  const Field& field = (own ? *own : image).fields[0];
  std::vector<std::uint8_t> is_kept(image.size());
  for (std::size_t n = 0; n < field.values.size(); ++n)
    is_kept[n / field.components] |= std::abs(field.values[n]) > 0 ? 1 : 0;
  return is_kept;
}

StartingMesh read_image(const std::filesystem::path& path, const Document& document,
                        const Scope& scope) {
  const Entry &table = document.root["mesh"], &spacing = table["spacing"];
  Voxels image = read_voxels(path);
  VoxelOptions options{.is_kept = read_mask(table["mask"], image, document)};
  if (spacing.is(Entry::Kind::list)) require_three(spacing, "one size, or one each for x, y and z");
  if (const std::vector<const Entry*> sizes = spacing.items(); !sizes.empty())
    options.spacing = {scope.positive(*sizes[0]), scope.positive(*sizes[sizes.size() / 2]),
                       scope.positive(*sizes.back())};
  if (table["labels"]) options.has_labels = table["labels"].boolean();
  for (const Entry* name : table["components"].items()) options.components += name->text();
  StartingMesh start;
  start.is_image = true;
  table["file"].blame([&] { start.file.mesh = mesh_of_voxels(std::move(image), options); });
  const double scale = scope.positive_if_given(table["scale"]).value_or(1);
  for (Vec3& p : start.file.mesh.points) p = scale * p;
  return start;
}

StartingMesh read_file_or_box(const Document& document, const Scope& scope,
                              const AdaptOptions& adapt) {
  const Entry& table = document.root["mesh"];
  table.allow(
      {"file", "box", "scale", "size", "spacing", "mask", "labels", "components", "periodic"});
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
  const std::filesystem::path path = source.name == "file" ? source.file(document.folder) : "";
  if (table["size"] && !is_model(path))
    table["size"].fail("only a .geo or STEP file is meshed to a size; give hmax in [adapt]");
  if (table["scale"] && path.empty())
    table["scale"].fail("this multiplies the lengths of a file; give the box its own min and max");
  for (const char* key : {"spacing", "mask", "labels", "components"}) {
    if (table[key] && !is_image(path)) table[key].fail("only an image takes this; leave it out");
  }
  StartingMesh start;
  if (is_image(path)) return read_image(path, document, scope);
  if (!path.empty()) {
    start = is_model(path)
                ? read_model(path, document.root, scope, adapt)
                : with_shape(may_spread && is_large_mesh(path) ? ShapedFile{read_spread(team, path)}
                                                               : read_shaped(path),
                             scope.positive_if_given(table["scale"]));
    if (counted)
      start.file.warnings.emplace_back("the metric `none` keeps the mesh, whatever the count");
    return start;
  }
  BoxSpec spec = read_box(source, scope);
  if (counted && !source["cells"].overridden) spec = nearest_box(spec, double(adapt.elements));
  source["cells"].blame(
      [&] { require_memory_for(box_elements(spec), solve_bytes_per_element(1)); });
  source.blame([&] {
    start.file.mesh =
        may_spread && box_elements(spec) > kLargeBox ? spread_box(team, spec) : box_mesh(spec);
  });
  return start;
}

}  // namespace

StartingMesh read_starting_mesh(const Document& document, const Scope& scope,
                                const AdaptOptions& adapt) {
  const Entry& table = document.root["mesh"];
  const Mesh* given = table.get<Mesh>();
  StartingMesh start =
      given ? StartingMesh{{*given, {}, {}}} : read_file_or_box(document, scope, adapt);
  attach_arrays(document.root, start.file.mesh);
  if (!given) return start;
  table.blame([&] { start.file.warnings = clean_mesh(start.file.mesh, Tangles::mend).warnings; });
  sort_curved_edges(start.file.mesh.curved_edges);
  return with_shape({std::move(start.file)}, {});
}

}  // namespace anisotet
