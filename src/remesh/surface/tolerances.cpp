#include "remesh/surface/tolerances.hpp"

#include <algorithm>
#include <map>

namespace anisotet::remeshing {
namespace {

/// The default tolerance as a share of volume over curved area, or of area over curved outline.
/// The mean distance stays below 0.75 of the tolerance, and so the change below 0.45%.
constexpr double kToleranceShare = 0.006;
/// Both sides of a thin shell stray from a smooth fit alike, so this share of the extent will do.
constexpr double kLeastSmoothShare = 3e-4;
/// The longest edges of a mesh of size hmin.
constexpr double kLongestOfHmin = 1.5;
/// The default tolerance against the size across the wall, so that a boundary layer stays where the
/// wall is.
constexpr double kSizeShare = 0.2;

double extent(const Feature& feature) {
  return feature.flat ? kInfinity : norm(feature.facets.bounds().size());
}

void set_patch_tolerances(const Mesh& mesh, const Bulk& bulk, const SurfaceGraph& graph,
                          const Skeleton& skeleton, Geometry& geometry) {
  std::map<int, double> curved_area;
  for (std::size_t f = 0; f < graph.faces.size(); ++f) {
    const SurfaceFace& face = graph.faces[f];
    if (geometry.patches[skeleton.triangles[f].label].flat) continue;
    const double area = norm(area_vector(corners(mesh, face.v)));
    curved_area[face.regions[0]] += area;
    if (face.regions[1] != face.regions[0]) curved_area[face.regions[1]] += area;
  }
  for (Feature& patch : geometry.patches) {
    patch.tolerance = kExtentShare * extent(patch);
    patch.share_of_size = kSizeShare;
  }
  if (curved_area.empty()) return;
  std::map<int, double> region_volume = bulk.region_volumes();
  for (std::size_t f = 0; f < graph.faces.size(); ++f) {
    Feature& patch = geometry.patches[skeleton.triangles[f].label];
    if (patch.flat) continue;
    for (const int r : graph.faces[f].regions) {
      patch.tolerance =
          std::min(patch.tolerance, kToleranceShare * region_volume[r] / curved_area[r]);
    }
  }
}

void set_curve_tolerances(const Mesh& mesh, const Skeleton& skeleton, Geometry& geometry) {
  for (Feature& curve : geometry.curves) curve.tolerance = kExtentShare * extent(curve);
  if (std::ranges::all_of(geometry.curves, &Feature::flat)) return;
  std::vector<double> area(geometry.patches.size()), outline(geometry.patches.size());
  std::vector<Triangle> triangles;
  for (const Cell<3>& t : skeleton.triangles) {
    area[t.label] += norm(area_vector(corners(mesh, t.v)));
    triangles.push_back(t.v);
  }
  const Rows fans = elements_at_vertices(triangles, mesh.points.size());
  const auto for_curved_rims = [&](const auto& visit) {
    for (const Cell<2>& s : skeleton.segments) {
      if (geometry.curves[s.label].flat) continue;
      for (const Index f : fans[s.v[0]]) {
        if (skeleton.triangles[f].has(s.v[1])) visit(s, skeleton.triangles[f].label);
      }
    }
  };
  for_curved_rims([&](const Cell<2>& s, int patch) {
    outline[patch] += norm(mesh.points[s.v[1]] - mesh.points[s.v[0]]);
  });
  for_curved_rims([&](const Cell<2>& s, int patch) {
    double& tolerance = geometry.curves[s.label].tolerance;
    tolerance = std::min({tolerance, geometry.patches[patch].tolerance,
                          kToleranceShare * area[patch] / outline[patch]});
  });
}

/// The strictest of those given for a face's tag, or failing any, for its regions.
LocalLimits limits_on(const SurfaceFace& face, const std::vector<LocalLimits>& all) {
  std::array<LocalLimits, 2> found;
  for (const LocalLimits& local : all) {
    const bool is_region = local.dimension == 3;
    if (is_region ? std::ranges::count(face.regions, local.tag) == 0 : face.marks.tag != local.tag)
      continue;
    LocalLimits& own = found[is_region];
    own.hmin = std::max(own.hmin, local.hmin);
    if (local.surface_tolerance)
      own.surface_tolerance =
          std::min(own.surface_tolerance.value_or(kInfinity), *local.surface_tolerance);
  }
  if (!found[0].hmin) found[0].hmin = found[1].hmin;
  if (!found[0].surface_tolerance) found[0].surface_tolerance = found[1].surface_tolerance;
  return found[0];
}

/// A curve takes the least of its patches' tolerances if any of them is local.
void set_local_tolerances(const SurfaceGraph& graph, const Skeleton& skeleton,
                          const std::vector<LocalLimits>& local, Geometry& geometry) {
  std::vector<bool> is_local(geometry.patches.size());
  for (std::size_t f = 0; f < graph.faces.size(); ++f) {
    const LocalLimits own = limits_on(graph.faces[f], local);
    Feature& patch = geometry.patches[skeleton.triangles[f].label];
    if (own.hmin) patch.shortest_to_split = kLongestOfHmin * *own.hmin;
    if (!own.surface_tolerance) continue;
    patch.tolerance = *own.surface_tolerance;
    patch.has_own_tolerance = true;
    patch.share_of_size = kInfinity;
    is_local[skeleton.triangles[f].label] = true;
  }
  for (const Cell<2>& segment : skeleton.segments) {
    Feature& curve = geometry.curves[segment.label];
    bool has_local = false;
    double least = kInfinity;
    for (const Index f : graph.faces_at(graph.edge_between(segment.v))) {
      const int label = skeleton.triangles[f].label;
      const Feature& patch = geometry.patches[label];
      has_local = has_local || is_local[label];
      if (is_local[label] || !patch.flat) least = std::min(least, patch.tolerance);
      curve.shortest_to_split = std::max(curve.shortest_to_split, patch.shortest_to_split);
    }
    if (!has_local) continue;
    curve.tolerance = least;
    curve.has_own_tolerance = true;
  }
}

}  // namespace

void set_tolerances(const Mesh& mesh, const Bulk& bulk, const SurfaceGraph& graph,
                    const Skeleton& skeleton, const SurfaceOptions& options, Geometry& geometry) {
  if (!options.tolerance) {
    set_patch_tolerances(mesh, bulk, graph, skeleton, geometry);
    set_curve_tolerances(mesh, skeleton, geometry);
  }
  for (auto* features : {&geometry.patches, &geometry.curves}) {
    for (Feature& feature : *features) {
      const double least = feature.smooth ? kLeastSmoothShare * extent(feature) : 0;
      feature.has_own_tolerance = options.tolerance || options.fineness < 1;
      const double smallest =
          feature.is_true() ? kSmallestTurning * norm(bounding_box(mesh).size()) : 0;
      feature.shortest_to_split = kLongestOfHmin * std::max(smallest, options.hmin.value_or(0));
      feature.tolerance =
          options.tolerance.value_or(options.fineness * std::max(feature.tolerance, least));
    }
  }
  if (!options.local.empty()) set_local_tolerances(graph, skeleton, options.local, geometry);
}

}  // namespace anisotet::remeshing
