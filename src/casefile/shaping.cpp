#include "casefile/shaping.hpp"

#include "adapt/tuning.hpp"
#include "casefile/selection.hpp"
#include "core/format.hpp"
#include "mesh/function_cut.hpp"
#include "mesh/match_sides.hpp"
#include "mesh/sampling.hpp"
#include "metric/own_metric.hpp"
#include "remeshing/remesh_request.hpp"
#include "remeshing/smooth_shape.hpp"
#include "remeshing/transfer.hpp"

namespace anisotet {
namespace {

/// Facets that lie as much outside a curved border as inside misplace up to this share of the body,
/// and change the results by far less. A tolerance below it tightens that.
constexpr double kUsualMisplacing = 0.01;

/// A border this share of the domain's size from a face that it is parallel to only selects that.
constexpr double kSelectingShare = 0.02;

/// Such as z > 0.999, for a face at z = 1.
bool only_selects(const Coefficient<double>& border, const Mesh& mesh,
                  const std::vector<std::array<Vec3, 3>>& faces) {
  const double reach = kSelectingShare * norm(bounding_box(mesh).size());
  return std::ranges::any_of(faces, [&](const std::array<Vec3, 3>& p) {
    const Vec3 centre = centroid(p), step = reach * normalized(area_vector(p));
    const double below = border(centre - step), above = border(centre + step);
    return below * above < 0 && std::ranges::all_of(p, [&](const Vec3& corner) {
             return std::abs(border(corner) - border(centre)) < 1e-9 * std::abs(above - below);
           });
  });
}

/// Those of working regions that are parts of one of the user's.
std::vector<std::array<int, 2>> borders_between_parts(const Mesh& mesh,
                                                      const WorkingNumbers& numbers) {
  std::vector<std::array<int, 2>> pairs;
  const std::set<int> regions(mesh.regions.begin(), mesh.regions.end());
  for (const int a : regions) {
    for (const int b : regions) {
      if (a < b && numbers.users_tag(a) == numbers.users_tag(b)) pairs.push_back({a, b});
    }
  }
  return pairs;
}

}  // namespace

double fineness_for(const AdaptOptions& options) {
  return std::min(1.0, options.tolerance.value_or(1) / kUsualMisplacing * 2);
}

Shaping::Shaping(const std::vector<MaterialRule>& rules, ModelShape shape, SurfaceChoice choice,
                 Case& made)
    : rules_(rules),
      shape_(std::move(shape)),
      choice_(choice),
      made_(made),
      was_cut_(rules.size()) {
  if (choice_.is_smooth && choice_.follows && !made.reservoir) {
    if (!shape_.is_curved()) shape_ = smooth_shape(made.mesh, made.adapt.surfaces.sharp_angle);
    choice_.follows = shape_.is_curved();
    choice_.is_smooth = !choice_.follows;
  }
  regions_.reserve(rules.size());
  for (const MaterialRule& rule : rules)
    regions_.push_back(select_tags((*rule.entry)["region"], made.mesh, kRegions));
}

bool Shaping::holds(std::size_t rule, std::size_t tet, const Vec3& p) const {
  const auto& where = rules_[rule].where;
  return (regions_[rule].empty() || regions_[rule].contains(made_.mesh.regions[tet])) &&
         (!where || (*where)(p) != 0);
}

double Shaping::misplaced_share(std::size_t rule) const {
  const Mesh& mesh = made_.mesh;
  if (!rules_[rule].where) return 0;
  return sampled_volume_share(mesh, [&](std::size_t t, const Vec3& centre, const Vec3& p) {
    if (holds(rule, t, centre) == holds(rule, t, p)) return false;
    if (made_.adapt.surfaces.true_surface &&
        borders_.touches_curved_piece(corners(mesh, mesh.tets[t])))
      return false;
    // Where a later rule holds, that is the one which is misplaced.
    for (std::size_t later = rule + 1; later < rules_.size(); ++later) {
      if ((*rules_[later].entry)["diffusion"] && holds(later, t, p)) return false;
    }
    return true;
  });
}

double Shaping::own_share(std::size_t rule) const {
  const Mesh& mesh = made_.mesh;
  const double share = sampled_volume_share(
      mesh, [&](std::size_t t, const Vec3&, const Vec3& p) { return holds(rule, t, p); });
  return std::min(share, 1 - share);
}

void Shaping::keep_sizes() {
  if (sizes_.at_vertex.empty()) sizes_.at_vertex = own_metric(made_.mesh);
}

void Shaping::cut_boundary(const BoundaryRule& rule, const Scope& scope) {
  Mesh& mesh = made_.mesh;
  const std::vector<Triangle> faces = faces_to_cut(rule, made_);
  if (faces.empty()) return;
  std::vector<std::array<Vec3, 3>> places;
  // A new vertex between two of these gets a one too.
  Field on_faces{"", 1, std::vector<double>(mesh.points.size())};
  for (const Triangle& face : faces) {
    places.push_back(corners(mesh, face));
    for (const Index v : face) on_faces.values[v] = 1;
  }
  keep_sizes();
  carry_metric(mesh, sizes_, [&] {
    mesh.point_fields.push_back(std::move(on_faces));
    const auto is_near = [&](std::size_t t) {
      return std::ranges::any_of(mesh.tets[t],
                                 [&](Index v) { return mesh.point_fields.back().values[v] == 1; });
    };
    has_cut_boundaries_ |= outlines_.cut(
        (*rule.entry)["where"], scope, is_near, mesh,
        [&](const Coefficient<double>& border) { return !only_selects(border, mesh, places); });
    mesh.point_fields.pop_back();
  });
}

std::vector<Vec3> Shaping::cut(const std::vector<BoundaryRule>& boundaries, const Scope& scope) {
  Mesh& mesh = made_.mesh;
  for (std::size_t r = 0; r < rules_.size(); ++r) {
    const MaterialRule& rule = rules_[r];
    if (!rule.where || !rule.cut.value_or(made_.adapt.tolerance.has_value())) continue;
    // Samples can miss a very thin layer, which then seems to hold nowhere.
    if (!rule.cut && misplaced_share(r) == 0 && own_share(r) > 0) continue;
    keep_sizes();
    const auto counts = [&](std::size_t t) {
      return regions_[r].empty() || regions_[r].contains(mesh.regions[t]);
    };
    carry_metric(mesh, sizes_,
                 [&] { was_cut_[r] = borders_.cut((*rule.entry)["where"], scope, counts, mesh); });
  }
  for (const BoundaryRule& rule : boundaries) {
    if (rule.where && made_.adapt.tolerance && remeshes(made_.adapt)) cut_boundary(rule, scope);
  }
  if (const PeriodicAxes& axes = made_.adapt.surfaces.periodic; is_periodic(axes)) {
    keep_sizes();
    carry_metric(mesh, sizes_, [&] { match_sides(mesh, axes); });
  }
  std::vector<Vec3> sites(borders_.empty() ? 0 : mesh.tets.size());
  parallel_for(sites.size(),
               [&](std::size_t t) { sites[t] = borders_.site_in(corners(mesh, mesh.tets[t])); });
  return sites;
}

void Shaping::find_true_surface() {
  auto surface = std::make_shared<TrueSurface>(TrueSurface{{}, shape_.wires});
  if (has_cut_boundaries_)
    std::ranges::copy(outlines_.pieces(), std::back_inserter(surface->wires));
  const bool has_curved_borders =
      has_cut_materials() && !std::ranges::all_of(borders_.pieces(), &Wire::is_flat);
  if (!surface->is_curved() && !shape_.is_curved() && !has_curved_borders) return;

  Mesh& mesh = made_.mesh;
  const double extent = norm(bounding_box(mesh).size());
  const auto of_model = Index(shape_.sheets.size());
  const auto sheet_at = [&](const ShapeFace& face) {
    const WorkingNumbers& numbers = made_.numbering.regions;
    const auto [low, high] = face.regions;
    if (low == high || numbers.users_tag(low) != numbers.users_tag(high))
      return shape_.sheet_at(corners(mesh, face.vertices));
    const Index piece = borders_.curved_piece_at(corners(mesh, face.vertices), extent);
    return piece == kNone ? kNone : of_model + piece;
  };
  for (const auto& [tag, sheet] : tag_by_sheets(
           mesh, sheet_at, [&](std::optional<int> old) { return add_part_of_tag(old, made_); }))
    surface->sheets[tag] =
        sheet < of_model ? shape_.sheets[sheet] : borders_.pieces()[sheet - of_model].sheet;
  if (!surface->is_curved()) return;
  made_.adapt.true_surface = surface;
  if (!choice_.follows) return;
  made_.adapt.surfaces.true_surface = surface;
  made_.adapt.surfaces.ignores_gaps = !made_.adapt.surfaces.tolerance;
}

Mesh Shaping::remeshed(Mesh mesh) const {
  const SurfaceOptions& surfaces = made_.adapt.surfaces;
  RemeshOptions options;
  options.limits.gradation = 2;
  options.periodic = surfaces.periodic;
  options.sharp_angle = surfaces.sharp_angle;
  options.surface_tolerance = surfaces.tolerance;
  options.exact_surfaces = surfaces.exact && !choice_.is_smooth;
  options.frozen_surfaces = surfaces.frozen_surfaces;
  options.frozen_regions = surfaces.frozen_regions;
  options.surfaces = choice_.is_smooth ? Surfaces::smooth : Surfaces::facets;
  RemeshRequest request{.metric = sizes_.at_vertex, .needs_uniformity = false};
  if (surfaces.true_surface) {
    request.true_surface = surfaces.true_surface;
    request.turn = tuning::kUsualTurn;
    request.will_be_curved = true;
  } else {
    request.fineness = fineness_for(made_.adapt);
    request.centre_on_smooth = true;
    if (has_cut_materials())
      request.smooth_between = borders_between_parts(mesh, made_.numbering.regions);
  }
  return remesh_as_requested(std::move(mesh), std::move(request), options).mesh;
}

void Shaping::finish() {
  for (std::set<int>& regions : regions_) {
    const std::vector<int> parts = made_.numbering.regions.parts_of(regions);
    regions = {parts.begin(), parts.end()};
  }
  made_.has_moved_surfaces |= choice_.is_smooth;
  if (choice_.is_smooth || has_cut_materials() || has_cut_boundaries_) {
    keep_sizes();
    made_.mesh = remeshed(std::move(made_.mesh));
  }
  for (std::size_t r = 0; r < rules_.size(); ++r) {
    const double share = misplaced_share(r);
    if (share == 0) continue;
    made_.has_moved_surfaces = true;
    if (was_cut_[r] && share < kUsualMisplacing * fineness_for(made_.adapt) * own_share(r))
      continue;
    made_.follows_where = false;
    made_.warnings.push_back(fmt::format(
        "{}: the mesh does not follow `where`, so {} of the volume is misplaced; {}",
        rules_[r].entry->origin(), percentage(share),
        was_cut_[r] ? "start from a finer mesh, or lower surface_tolerance"
                    : "add cut = true, or put its border on the starting mesh's faces"));
  }
}

}  // namespace anisotet
