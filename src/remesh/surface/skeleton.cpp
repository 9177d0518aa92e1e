#include "remesh/surface/skeleton.hpp"

#include <algorithm>
#include <map>
#include <numbers>

#include "core/disjoint_sets.hpp"
#include "remesh/surface/features.hpp"
#include "remesh/surface/precision.hpp"

namespace anisotet::remeshing {
namespace {

/// The default tolerance as a share of volume over curved area, or of area over curved outline.
/// The mean distance stays below 0.75 of the tolerance, and so the change below 0.45%.
constexpr double kToleranceShare = 0.006;
/// The same against a feature's own extent, for those that bound little or nothing.
constexpr double kExtentShare = 0.003;
/// And against the size across the wall, so that a boundary layer stays where the wall is.
constexpr double kSizeShare = 0.2;
/// As shares of the mesh's extent. Turning or scaling a rounded mesh hides its digits, so some
/// rounding is always allowed for.
constexpr double kLeastRounding = 5e-7, kMostRounding = 1e-4;

/// Vertices on a surface can slide, except where separate sheets touch.
void mark_surface_vertices(const SurfaceGraph& graph, std::vector<Kind>& kinds) {
  DisjointSets fans(3 * graph.faces.size());
  const auto corner_of = [&](Index f, Index v) {
    return 3 * f + (graph.faces[f].v[1] == v) + 2 * (graph.faces[f].v[2] == v);
  };
  for (const SurfaceEdge& edge : graph.edges) {
    for (const Index f : graph.faces_at(edge)) {
      for (const Index v : edge.v)
        fans.join(corner_of(graph.faces_at(edge)[0], v), corner_of(f, v));
    }
  }
  for (Index c = 0; c < 3 * std::ssize(graph.faces); ++c) {
    Kind& kind = kinds[graph.faces[c / 3].v[c % 3]];
    if (fans.find(c) == c) kind = kind == Kind::volume ? Kind::surface : Kind::corner;
  }
  for (const SurfaceEdge& edge : graph.edges) {
    for (const Index v : edge.v) {
      const bool leaves_surface = edge.face_count == 0 && kinds[v] != Kind::volume;
      if (edge.marks.frozen || leaves_surface) kinds[v] = Kind::corner;
    }
  }
}

double extent(const Feature& feature) {
  return feature.flat ? kInfinity : norm(feature.facets.bounds().size());
}

void set_patch_tolerances(const Mesh& mesh, const SurfaceGraph& graph, const Skeleton& skeleton,
                          Geometry& geometry) {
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
  std::map<int, double> region_volume = parallel_sums_by_key(mesh.tets.size(), [&](std::size_t t) {
    return std::pair{mesh.regions[t], volume(corners(mesh, mesh.tets[t]))};
  });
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

}  // namespace

Bends::Bends(const Mesh& mesh, const SurfaceOptions& options)
    : sharp_cosine(std::cos(options.sharp_angle * std::numbers::pi / 180)),
      exact(options.exact || options.tolerance == 0.0),
      keep_large_flats(!options.tolerance) {
  const Bounds3 box = bounding_box(mesh);
  noise = 1e-12 * norm(box.size()) + 2e-15 * std::max(norm(box.min), norm(box.max));
  const double extent = norm(box.size()), least = exact ? 0 : kLeastRounding * extent;
  const double most = std::min(kMostRounding * extent, options.tolerance.value_or(kInfinity) / 8);
  const auto limited = [&](double found) { return std::min(std::max(found, least), most); };
  narrow = options.tolerance.value_or(kExtentShare * extent);
  const Vec3 found = coordinate_rounding(mesh.points);
  rounding = {limited(found.x), limited(found.y), limited(found.z)};
}

std::vector<bool> frozen_tets(const Mesh& mesh, const SurfaceOptions& options) {
  std::vector<bool> frozen(mesh.tets.size());
  for (const int region : options.frozen_regions) {
    for (std::size_t t = 0; t < frozen.size(); ++t) {
      if (mesh.regions[t] == region) frozen[t] = true;
    }
  }
  for (const Index t : mesh.required.tets) frozen[t] = true;
  return frozen;
}

Skeleton find_skeleton(const Mesh& mesh, const std::vector<Tet>& neighbours,
                       const SurfaceOptions& options, Geometry& geometry) {
  const std::vector<bool> frozen = frozen_tets(mesh, options);
  const SurfaceGraph graph = surface_graph(mesh, neighbours, frozen, options.frozen_surfaces);
  const Bends bends(mesh, options);

  Skeleton skeleton;
  skeleton.kinds.assign(mesh.points.size(), Kind::volume);
  mark_surface_vertices(graph, skeleton.kinds);
  for (const Index v : mesh.required.points) skeleton.kinds[v] = Kind::corner;
  for (const Index t : parallel_select(frozen.size(), [&](std::size_t i) { return frozen[i]; })) {
    for (const Index v : mesh.tets[t]) skeleton.kinds[v] = Kind::corner;
  }
  const std::vector<Index> curve_edges = find_patches(mesh, graph, bends, skeleton, geometry);
  find_curves(mesh, graph, curve_edges, bends, skeleton, geometry);

  if (options.tolerance) {
    for (auto* features : {&geometry.patches, &geometry.curves}) {
      for (Feature& feature : *features) feature.tolerance = *options.tolerance;
    }
  } else {
    set_patch_tolerances(mesh, graph, skeleton, geometry);
    set_curve_tolerances(mesh, skeleton, geometry);
  }
  return skeleton;
}

}  // namespace anisotet::remeshing
