#include "remesh/surface/local_shapes.hpp"

#include <algorithm>

#include "core/disjoint_sets.hpp"
#include "mesh/curved_edges.hpp"
#include "mesh/keep_rows.hpp"

namespace anisotet::remeshing {
namespace {

/// A quadric has eight terms, and a rim sees only half of its surroundings.
constexpr std::size_t kEnoughPoints = 11;
constexpr int kFewestRings = 2, kMostRings = 3;
/// A cut leaves tiny segments, so a curve is followed this far for a point at a fair distance.
constexpr std::size_t kStepsAlongCurve = 3;
constexpr double kFairShareOfLongest = 0.4;

}  // namespace

PatchShapes::PatchShapes(const Mesh& mesh, const SurfaceGraph& graph, const Skeleton& skeleton,
                         const Geometry& geometry, const std::vector<Index>& curve_of)
    : graph_(graph), fan_of_(3 * graph.faces.size()) {
  DisjointSets corners(fan_of_.size());
  for (std::size_t e = 0; e < graph.edges.size(); ++e) {
    if (curve_of[e] != kNone) continue;
    const auto faces = graph.faces_at(graph.edges[e]);
    for (const Index v : graph.edges[e].v) corners.join(corner(faces[0], v), corner(faces[1], v));
  }
  fans_ = corners.sets();
  for (Index fan = 0; fan < std::ssize(fans_); ++fan) {
    for (const Index c : fans_[fan]) fan_of_[c] = fan;
  }
  shapes_.resize(fans_.size());
  parallel_for(
      fans_.size(),
      [&](std::size_t fan) {
        if (geometry.patches[skeleton.triangles[fans_[fan][0] / 3].label].needs_fit())
          shapes_[fan] = fit_at(mesh, Index(fan));
      },
      kCostlyBlockSize);
}

Index PatchShapes::corner(Index face, Index vertex) const {
  const Triangle& v = graph_.faces[face].v;
  return 3 * face + Index(v[1] == vertex) + 2 * Index(v[2] == vertex);
}

LocalShape PatchShapes::fit_at(const Mesh& mesh, Index fan) const {
  const auto place_of = [&](Index c) { return mesh.points[graph_.faces[c / 3].v[c % 3]]; };
  const Vec3 origin = place_of(fans_[fan][0]);
  Vec3 normal;
  std::vector<Vec3> offsets;
  for (const Index c : fans_[fan]) {
    const auto p = corners(mesh, graph_.faces[c / 3].v);
    normal += dot(area_vector(p), normal) < 0 ? -area_vector(p) : area_vector(p);
    for (int k = 0; k < 3; ++k) {
      const Vec3 &a = p[k], &b = p[(k + 1) % 3], bulge = bulge_between(mesh.curved_edges, a, b);
      if (bulge != Vec3{}) offsets.push_back(0.5 * (a + b) + bulge - origin);
    }
  }
  std::vector<Index> near{fan};
  for (int ring = 0; ring < kMostRings && (ring < kFewestRings || near.size() <= kEnoughPoints);
       ++ring) {
    for (std::size_t i = 0, end = near.size(); i < end; ++i) {
      for (const Index c : fans_[near[i]]) {
        for (int k = 0; k < 3; ++k) near.push_back(fan_of_[c - c % 3 + k]);
      }
    }
    sort_without_repeats(near);
  }
  for (const Index other : near) {
    if (other != fan) offsets.push_back(place_of(fans_[other][0]) - origin);
  }
  return fit_quadric(offsets, normalized(normal));
}

std::vector<LineShape> line_shapes(const Mesh& mesh, const Skeleton& skeleton) {
  std::vector<Edge> ends(mesh.points.size(), {kNone, kNone});
  for (const Cell<2>& segment : skeleton.segments) {
    for (int k = 0; k < 2; ++k)
      ends[segment.v[k]][ends[segment.v[k]][0] != kNone] = segment.v[1 - k];
  }
  std::vector<LineShape> shapes(mesh.points.size());
  parallel_for(shapes.size(), [&](std::size_t v) {
    if (skeleton.kinds[v] != Kind::curve) return;
    std::array<std::vector<Vec3>, 2> ways;
    double longest = 0;
    for (int side = 0; side < 2; ++side) {
      Index from = Index(v), at = ends[v][side];
      while (ways[side].size() < kStepsAlongCurve) {
        ways[side].push_back(mesh.points[at] - mesh.points[v]);
        longest = std::max(longest, norm(mesh.points[at] - mesh.points[from]));
        if (skeleton.kinds[at] != Kind::curve) break;
        from = std::exchange(at, ends[at][0] ^ ends[at][1] ^ from);
      }
    }
    const auto fair = [&](const std::vector<Vec3>& way) {
      return *std::find_if(way.begin(), way.end() - 1,
                           [&](const Vec3& p) { return norm(p) > kFairShareOfLongest * longest; });
    };
    const Vec3 in = -fair(ways[0]), out = fair(ways[1]);
    const LineShape shape{normalized(dot(out, out) * in + dot(in, in) * out),
                          2 * norm(cross(in, out)) / (norm(in) * norm(out) * norm(in + out))};
    if (std::isfinite(shape.curvature)) shapes[v] = shape;
  });
  return shapes;
}

}  // namespace anisotet::remeshing
