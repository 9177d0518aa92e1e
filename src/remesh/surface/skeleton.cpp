#include "remesh/surface/skeleton.hpp"

#include <algorithm>
#include <numbers>

#include "core/disjoint_sets.hpp"
#include "metric/sided_mesh.hpp"
#include "remesh/surface/features.hpp"
#include "remesh/surface/precision.hpp"
#include "remesh/surface/smooth_fit.hpp"
#include "remesh/surface/tolerances.hpp"
#include "remesh/surface/whole_surface.hpp"

namespace anisotet::remeshing {
namespace {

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

/// `held` marks the vertices that are corners in any case.
Skeleton read_surfaces(const Mesh& mesh, const Bulk& bulk, std::vector<SurfaceFace> faces,
                       std::vector<Kind> held, const SurfaceOptions& options, Geometry& geometry) {
  const SurfaceGraph graph = surface_graph(mesh, std::move(faces));
  const Bends bends(mesh, options);
  Skeleton skeleton{{}, {}, std::move(held)};
  mark_surface_vertices(graph, skeleton.kinds);
  const std::vector<Index> curve_edges = find_patches(mesh, graph, bends, skeleton, geometry);
  find_curves(mesh, graph, curve_edges, bends, skeleton, geometry);
  set_tolerances(mesh, bulk, graph, skeleton, options, geometry);
  fit_smooth_features(mesh, bulk, graph, skeleton, geometry);
  geometry.allowed = options.allowed;
  for (auto* features : {&geometry.patches, &geometry.curves}) {
    for (Feature& feature : *features) feature.ignores_gaps = options.ignores_gaps;
  }
  return skeleton;
}

}  // namespace

Bends::Bends(const Mesh& mesh, const SurfaceOptions& options)
    : truth(options.true_surface.get()),
      smooth(options.smooth),
      smooth_between(options.smooth_between),
      sharp_cosine(std::cos(options.sharp_angle * std::numbers::pi / 180)),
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
  std::vector<SurfaceFace> faces = surface_faces(mesh, neighbours, frozen, options.frozen_surfaces);
  std::vector<Kind> held(mesh.points.size(), Kind::volume);
  for (const Index v : mesh.required.points) held[v] = Kind::corner;
  for (const Index t : parallel_select(frozen.size(), [&](std::size_t i) { return frozen[i]; })) {
    for (const Index v : mesh.tets[t]) held[v] = Kind::corner;
  }
  vertex_halo(mesh).refresh(held);

  Bulk bulk{[&] {
              return team_of(mesh).sum(parallel_sums_by_key(own_tets(mesh), [&](std::size_t t) {
                return std::pair{mesh.regions[t], volume(corners(mesh, mesh.tets[t]))};
              }));
            },
            [&] { return vertex_volumes(mesh); }};
  if (!mesh.share)
    return read_surfaces(mesh, bulk, std::move(faces), std::move(held), options, geometry);
  WholeSurface whole(mesh, std::move(faces));
  bulk.vertex_volumes = [&] { return whole.gathered(vertex_volumes(mesh)); };
  const Skeleton found = read_surfaces(whole.mesh, bulk, std::move(whole.faces),
                                       whole.gathered(held), options, geometry);
  return whole.own_skeleton(found, std::move(held), geometry);
}

}  // namespace anisotet::remeshing
