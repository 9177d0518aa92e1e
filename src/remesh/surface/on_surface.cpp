#include "remesh/surface/on_surface.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/nearest.hpp"

namespace anisotet::remeshing {
namespace {

/// One change may tilt a triangle by about 45 degrees; more would begin a fold.
constexpr double kLeastTiltCosine = 0.7;

template <std::size_t N>
std::array<Vec3, N> points_with(const Nodes& nodes, const Cell<N>& cell, Index v,
                                const Vec3& point) {
  std::array<Vec3, N> p;
  for (std::size_t k = 0; k < N; ++k) p[k] = cell.v[k] == v ? point : nodes[cell.v[k]].point;
  return p;
}

/// The least thickness of a unit element across a plane, in any metric of the triangle's vertices.
double size_across(const Nodes& nodes, const Triangle& triangle, const Vec3& normal) {
  double least = kInfinity;
  for (const Index v : triangle) {
    for (const SideMetric* side = &nodes[v].metric;; side = &nodes.sides[side->next]) {
      least = std::min(least, quadratic(inverse(side->tensor), normal));
      if (side->next == kNone) break;
    }
  }
  return std::sqrt(least);
}

/// A mesh that has not yet reached a smooth fit need only not draw away from it.
template <std::size_t N>
bool follows_fit(const Feature& fit, const std::array<Vec3, N>& before,
                 const std::array<Vec3, N>& after, Index& near) {
  // Slack would add up to folds on a true surface, which has no noise to get over.
  const double slack = fit.is_true() ? 1 : 1.1;
  double longest = 0;
  for (std::size_t k = 0; k < N; ++k)
    longest = std::max(longest, norm(after[k] - after[(k + 1) % N]));
  if (longest < fit.shortest_to_split) return true;
  const double straying = fit.straying(after, near);
  if (straying <= kShareOfSmoothTolerance) return true;
  const double earlier = fit.straying(before, near);
  return straying <= (earlier > 1 ? slack : 1) * earlier;
}

Support patch_support(const Part& part, Kind kind, Index triangle) {
  const int label = part.triangles[triangle].label;
  return {kind, &part.geometry.patches[label], &part.near_facets[label]};
}

bool tilts_little(const std::array<Vec3, 3>& before, const std::array<Vec3, 3>& after) {
  const Vec3 m = area_vector(before), n = area_vector(after);
  return dot(m, n) > kLeastTiltCosine * norm(m) * norm(n);
}

bool follows_patch(const Part& part, const Cell<3>& triangle, const std::array<Vec3, 3>& after,
                   Index& near) {
  const Feature& patch = part.geometry.patches[triangle.label];
  const auto before = part.nodes.points(triangle.v);
  if (!tilts_little(before, after)) return false;
  if (patch.smooth) return follows_fit(patch, before, after, near);
  const double across = patch.share_of_size < kInfinity
                            ? patch.share_of_size * size_across(part.nodes, triangle.v,
                                                                normalized(area_vector(after)))
                            : kInfinity;
  const double gap = patch.gap(after, std::min(across, patch.tolerance));
  return gap <= patch.tolerance && (gap <= across || gap <= patch.gap(before));
}

bool follows_features(const Part& part, Index v, const Vec3& point, Index vanishing,
                      std::vector<Index>& near_facets) {
  // The place that v leaves must stay near the surface too, or a bump could be cut off.
  const Vec3 left = part.nodes[v].point;
  bool curved = false, covered = false;
  const auto covers = [&](const Feature& feature, const Vec3& nearest) {
    curved = true;
    covered = covered || feature.smooth || norm(nearest - left) <= feature.tolerance;
  };
  for (const Index s : part.segments.at(v)) {
    const Cell<2>& segment = part.segments[s];
    const Feature& curve = part.geometry.curves[segment.label];
    if (curve.flat || segment.has(vanishing)) continue;
    const auto after = points_with(part.nodes, segment, v, point);
    Index near = kNone;
    if (curve.smooth ? !follows_fit(curve, part.nodes.points(segment.v), after, near)
                     : curve.gap(after) > curve.tolerance)
      return false;
    covers(curve, nearest_on_segment(left, after[0], after[1]));
  }
  for (const Index t : part.triangles.at(v)) {
    const Cell<3>& triangle = part.triangles[t];
    const Feature& patch = part.geometry.patches[triangle.label];
    if (patch.flat || triangle.has(vanishing)) continue;
    const auto after = points_with(part.nodes, triangle, v, point);
    if (!follows_patch(part, triangle, after, near_facets[triangle.label])) return false;
    if (!covered) covers(patch, nearest_on_triangle(left, after));
  }
  return !curved || covered;
}

}  // namespace

Support support_of(const Part& part, Index a, Index b) {
  if (part.nodes[a].kind == Kind::volume || part.nodes[b].kind == Kind::volume) return {};
  if (const Index s = part.segments.find(a, b); s != kNone) {
    return {Kind::curve, &part.geometry.curves[part.segments[s].label]};
  }
  if (const Index t = part.triangles.find(a, b); t != kNone) {
    return patch_support(part, Kind::surface, t);
  }
  return {};
}

Support support_of(const Part& part, Index v) {
  const Kind kind = part.nodes[v].kind;
  if (kind == Kind::volume) return {};
  if (kind == Kind::curve) {
    return {kind, &part.geometry.curves[part.segments[part.segments.at(v)[0]].label]};
  }
  return patch_support(part, kind, part.triangles.at(v)[0]);
}

Vec3 point_on_edge(const Part& part, Index a, Index b, double share) {
  const Node &from = part.nodes[a], &to = part.nodes[b];
  const Vec3 edge = to.point - from.point;
  const int region =
      from.metric.next == kNone ? from.metric.region : part.tets[part.tets.find(a, b)].label;
  // Exact at the half, for a size that changes linearly along the edge.
  const double pull = std::sqrt(std::sqrt(quadratic(part.nodes.metric(a, region).tensor, edge) /
                                          quadratic(part.nodes.metric(b, region).tensor, edge)));
  return from.point + share / (share + (1 - share) * pull) * edge;
}

double widest_gap_under_layer(const WorkMesh& mesh, const Geometry& geometry) {
  constexpr double kClosableShare = 0.5;
  const auto keep_larger = [](double& widest, double gap) { widest = std::max(widest, gap); };
  return mesh.team().max(parallel_reduce(
      mesh.triangles.size(), 0.0,
      [&](double& widest, std::size_t t) {
        const Cell<3>& triangle = mesh.triangles[t];
        const Feature& patch = geometry.patches[triangle.label];
        if (!patch.smooth) return;
        const auto p = mesh.nodes.points(triangle.v);
        Index near = kNone;
        const double gap = patch.sampled_gap(p, near);
        if (gap > kClosableShare * size_across(mesh.nodes, triangle.v, normalized(area_vector(p))))
          keep_larger(widest, gap);
      },
      keep_larger));
}

bool may_replace(const Part& part, const Cell<3>& triangle, const std::array<Vec3, 3>& after) {
  return follows_patch(part, triangle, after, part.near_facets[triangle.label]);
}

bool surface_allows(const Part& part, Index v, const Vec3& point, Index vanishing) {
  return follows_features(part, v, point, vanishing, part.near_facets);
}

std::vector<Index> allowed_by_surfaces(const Part& part, std::span<const Index> vertices,
                                       std::span<const Vec3> steps) {
  constexpr std::size_t kVerticesOfTask = 64;
  std::vector<std::uint8_t> is_allowed(vertices.size());
  const auto judge = [&](std::size_t begin, std::size_t end) {
    std::vector<Index> near_facets(part.near_facets.size(), kNone);
    for (std::size_t i = begin; i < end; ++i) {
      const Index v = vertices[i];
      is_allowed[i] = follows_features(part, v, part.nodes[v].point + steps[v], kNone, near_facets);
    }
  };
  parallel_blocks(vertices.size(), judge, kVerticesOfTask);
  std::vector<Index> allowed = positions_of(is_allowed);
  for (Index& i : allowed) i = vertices[i];
  return allowed;
}

bool surface_allows_split(const Part& part, Index a, Index b, const Vec3& point) {
  const auto both_halves = [&](const auto& cell, const auto& allows) {
    return !cell.has(b) || (allows(points_with(part.nodes, cell, a, point)) &&
                            allows(points_with(part.nodes, cell, b, point)));
  };
  return std::ranges::all_of(part.segments.at(a),
                             [&](Index s) {
                               const Feature& curve = part.geometry.curves[part.segments[s].label];
                               return curve.flat || curve.smooth ||
                                      both_halves(part.segments[s], [&](const auto& half) {
                                        return curve.gap(half) <= curve.tolerance;
                                      });
                             }) &&
         std::ranges::all_of(part.triangles.at(a), [&](Index t) {
           const Cell<3>& triangle = part.triangles[t];
           const Feature& patch = part.geometry.patches[triangle.label];
           return patch.flat || both_halves(triangle, [&](const auto& half) {
                    return patch.smooth ? tilts_little(part.nodes.points(triangle.v), half)
                                        : may_replace(part, triangle, half);
                  });
         });
}

}  // namespace anisotet::remeshing
