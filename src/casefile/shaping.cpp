#include "casefile/shaping.hpp"

#include <bit>

#include "casefile/selection.hpp"
#include "casefile/shape_error.hpp"
#include "core/format.hpp"
#include "mesh/function_cut.hpp"
#include "mesh/sampling.hpp"
#include "metric/own_metric.hpp"
#include "remeshing/remesh_request.hpp"
#include "remeshing/transfer.hpp"

namespace anisotet {
namespace {

/// Facets that lie as much outside a curved border as inside misplace up to this share of the body,
/// and change the results by far less. A tolerance below it tightens that.
constexpr double kUsualMisplacing = 0.01;

/// The centre of a flat element can lie between a facet and the curved border. This is the first
/// point that holds, of the centre and ever nearer ones to the faces, edges and corners.
template <class Holds>
Vec3 point_where(const std::array<Vec3, 4>& p, const Holds& holds) {
  const Vec3 centre = centroid(p);
  if (holds(centre)) return centre;
  for (const double share : {0.7, 0.99, 1 - 1e-6}) {
    for (unsigned chosen = 1; chosen < 15; ++chosen) {
      Vec3 way;
      for (int k = 0; k < 4; ++k) way += double(chosen >> k & 1) * (p[k] - centre);
      const Vec3 point = centre + share / std::popcount(chosen) * way;
      if (holds(point)) return point;
    }
  }
  return centre;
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

Shaping::Shaping(const std::vector<MaterialRule>& rules, Case& made)
    : rules_(rules), made_(made), was_cut_(rules.size()) {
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

std::vector<Vec3> Shaping::cut(const Scope& scope) {
  Mesh& mesh = made_.mesh;
  std::vector<Coefficient<double>> borders;
  for (std::size_t r = 0; r < rules_.size(); ++r) {
    const MaterialRule& rule = rules_[r];
    if (!rule.where || !rule.cut.value_or(made_.adapt.tolerance.has_value())) continue;
    // Samples can miss a very thin layer, which then seems to hold nowhere.
    if (!rule.cut && misplaced_share(r) == 0 && own_share(r) > 0) continue;
    keep_sizes();
    const std::size_t before = mesh.tets.size();
    carry_metric(mesh, sizes_, [&] {
      for (Coefficient<double>& border : scope.borders((*rule.entry)["where"])) {
        // As a field, the sides outlast the later cuts.
        mesh.cell_fields.push_back({"", 1, cut_along_function(mesh, border, regions_[r])});
        borders.push_back(std::move(border));
      }
    });
    was_cut_[r] = mesh.tets.size() > before;
  }
  if (borders.empty()) return {};
  const std::span<const Field> sides = std::span(mesh.cell_fields).last(borders.size());
  std::vector<Vec3> sites(mesh.tets.size());
  parallel_for(sites.size(), [&](std::size_t t) {
    sites[t] = point_where(corners(mesh, mesh.tets[t]), [&](const Vec3& p) {
      for (std::size_t b = 0; b < borders.size(); ++b) {
        if (sides[b].values[t] * borders[b](p) < 0) return false;
      }
      return true;
    });
  });
  mesh.cell_fields.resize(mesh.cell_fields.size() - borders.size());
  return sites;
}

Mesh Shaping::remeshed(Mesh mesh, double fineness) const {
  const SurfaceOptions& surfaces = made_.adapt.surfaces;
  RemeshOptions options;
  options.limits.gradation = 2;
  options.sharp_angle = surfaces.sharp_angle;
  options.surface_tolerance = surfaces.tolerance;
  options.exact_surfaces = surfaces.exact && !made_.smooth_surfaces;
  options.frozen_surfaces = surfaces.frozen_surfaces;
  options.frozen_regions = surfaces.frozen_regions;
  options.surfaces = made_.smooth_surfaces ? Surfaces::smooth : Surfaces::facets;
  RemeshRequest request{.metric = sizes_.at_vertex,
                        .needs_uniformity = false,
                        .fineness = fineness,
                        .centre_on_smooth = true};
  if (is_cut()) request.smooth_between = borders_between_parts(mesh, made_.numbering.regions);
  return remesh_as_requested(std::move(mesh), std::move(request), options).mesh;
}

void Shaping::fit_true_surface(double tolerance) {
  constexpr int kMostFits = 3;
  constexpr double kAim = 0.8, kLeastGain = 0.8, kMostElementsOfFit = 250'000;
  const double allowed = kShapeShareOfTolerance * tolerance;
  const double most = std::min(kMostElementsOfFit, double(made_.adapt.most_elements) / 2);
  const Mesh given = std::move(made_.mesh);
  double fineness = is_cut() ? fineness_for(made_.adapt) : 1;
  for (int fit = 1;; ++fit) {
    made_.mesh = remeshed(given, fineness);
    const double error = measure_shape(made_, made_.mesh).share;
    // The gap falls as the number of facets grows.
    const double factor =
        std::max(kAim * allowed / error, double(element_count(made_.mesh)) / most);
    if (error <= allowed || factor > kLeastGain || fit == kMostFits) return;
    fineness *= factor;
  }
}

void Shaping::finish() {
  for (std::set<int>& regions : regions_) {
    const std::vector<int> parts = made_.numbering.regions.parts_of(regions);
    regions = {parts.begin(), parts.end()};
  }
  made_.has_moved_surfaces |= made_.smooth_surfaces;
  const AdaptOptions& adapt = made_.adapt;
  if (made_.smooth_surfaces || is_cut()) keep_sizes();
  if (made_.smooth_surfaces && made_.true_surface && adapt.tolerance && !adapt.surfaces.tolerance) {
    fit_true_surface(*adapt.tolerance);
  } else if (made_.smooth_surfaces || is_cut()) {
    made_.mesh = remeshed(std::move(made_.mesh), fineness_for(adapt));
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
