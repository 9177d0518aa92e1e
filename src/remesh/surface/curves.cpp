#include <algorithm>

#include "core/disjoint_sets.hpp"
#include "mesh/curved_edges.hpp"
#include "remesh/surface/features.hpp"

namespace anisotet::remeshing {
namespace {

/// A vertex with just two curve edges, which could lie inside one curve.
struct Link {
  Index vertex;
  std::array<Index, 2> segments;
  bool straight;
  bool rounded;  ///< Straight only to the digits of the coordinates.
  bool smooth;
  bool is_true = false;
};

std::vector<int> patches_along(const SurfaceEdge& edge, const SurfaceGraph& graph,
                               const Skeleton& skeleton) {
  std::vector<int> patches;
  for (const Index f : graph.faces_at(edge)) patches.push_back(skeleton.triangles[f].label);
  std::sort(patches.begin(), patches.end());
  return patches;
}

/// Whether a smooth line here would leave none of its surfaces.
bool may_be_smoothed(const SurfaceEdge& edge, const SurfaceGraph& graph, const Skeleton& skeleton,
                     const Geometry& geometry, const Bends& bends) {
  bool is_asked = bends.smooth;
  for (const Index f : graph.faces_at(edge)) {
    const Feature& patch = geometry.patches[skeleton.triangles[f].label];
    if (!patch.flat && !patch.smooth) return false;
    is_asked = is_asked || bends.is_smooth(graph.faces[f]);
  }
  return is_asked && !edge.marks.frozen;
}

/// A true line goes on through a vertex at which it turns by less than about 70 degrees.
constexpr double kTrueCornerCosine = 0.35;

/// Its locus is empty unless it follows a true line.
Course true_course(const Mesh& mesh, const SurfaceEdge& edge, const SurfaceGraph& graph,
                   const Skeleton& skeleton, const Geometry& geometry, const Bends& bends) {
  if (!bends.truth || edge.marks.frozen || edge.face_count == 0) return {};
  std::vector<FaceAtEdge> faces;
  for (const Index f : graph.faces_at(edge)) {
    const Feature& patch = geometry.patches[skeleton.triangles[f].label];
    if (!patch.flat && !patch.is_true()) return {};
    faces.push_back({patch.tag, patch.direction});
  }
  return bends.truth->course_of(mesh.points[edge.v[0]], mesh.points[edge.v[1]], faces);
}

DisjointSets join_segments(std::size_t count, const std::vector<Link>& links, bool straight_only) {
  DisjointSets sets(count);
  for (const Link& link : links) {
    if (link.straight || !straight_only) sets.join(link.segments[0], link.segments[1]);
  }
  return sets;
}

/// On a line that is to be smoothed, one segment needs this share of it to be a side.
constexpr double kOwnSide = 0.15;

/// A gentle bend at the end of a long straight side is a corner of the design.
void end_long_sides(const Mesh& mesh, const std::vector<Edge>& segments, const Bends& bends,
                    std::vector<Link>& links) {
  DisjointSets sides = join_segments(segments.size(), links, true);
  DisjointSets chains = join_segments(segments.size(), links, false);
  std::vector<double> side_length(segments.size()), chain_length(segments.size());
  for (Index s = 0; s < std::ssize(segments); ++s) {
    const double length = norm(mesh.points[segments[s][1]] - mesh.points[segments[s][0]]);
    side_length[sides.find(s)] += length;
    chain_length[chains.find(s)] += length;
  }
  std::erase_if(links, [&](const Link& link) {
    const Index s = link.segments[0], t = link.segments[1];
    const double first = side_length[sides.find(s)], second = side_length[sides.find(t)];
    const double share = std::max(first, second) / chain_length[chains.find(s)];
    if (link.straight || link.is_true) return false;
    if (!link.smooth) return bends.keep_large_flats && share > kOwnFeatureShare * (1 + 1e-6);
    const auto is_side = [&](Index segment) {
      const double own =
          norm(mesh.points[segments[segment][1]] - mesh.points[segments[segment][0]]);
      return side_length[sides.find(segment)] >
             std::max(1.001 * own, kOwnFeatureShare * chain_length[chains.find(s)]);
    };
    const bool stands_out =
        share > kOwnSide && std::max(first, second) > kOwnSmoothRatio * std::min(first, second);
    return mesh.curved_edges.empty() && (is_side(s) || is_side(t) || stands_out);
  });
}

Feature make_curve(const Mesh& mesh, const Marks& marks, const std::vector<Edge>& segments,
                   const std::vector<Index>& chain, const Bends& bends, bool smooth = false,
                   Locus locus = {}) {
  Feature curve = feature_with(marks);
  curve.locus = std::move(locus);
  curve.flat = !curve.is_true();
  std::vector<Facet> facets;
  Vec3 tangent;
  for (const Index s : chain) {
    const auto [a, b] = corners(mesh, segments[s]);
    facets.push_back({a, b, b});
    tangent += dot(b - a, tangent) < 0 ? a - b : b - a;
  }
  curve.direction = normalized(tangent);
  for (const auto& facet : facets) {
    for (const Vec3& p : facet) {
      const Vec3 aside = cross(curve.direction, cross(p - facets[0][0], curve.direction));
      const double tilt = norm(cross(normalized(facet[1] - facet[0]), curve.direction));
      curve.flat = curve.flat && (norm(aside) <= 4 * bends.noise ||
                                  (tilt <= kLargestRoundedFold &&
                                   norm(aside) <= 4 * bends.rounding_along(normalized(aside))));
    }
  }
  for (const auto& facet : facets) {
    const Vec3 bulge = smooth ? bulge_between(mesh.curved_edges, facet[0], facet[1]) : Vec3{};
    curve.flat = curve.flat && norm(cross(bulge, curve.direction)) <= 4 * bends.noise;
  }
  curve.smooth = (smooth || curve.is_true()) && !curve.flat;
  if (!curve.flat) curve.facets = Facets(std::move(facets));
  return curve;
}

/// As for patches, slight bends that add up are no rounding.
void unmask_gentle_bends(const Mesh& mesh, const std::vector<Edge>& segments, const Bends& bends,
                         std::vector<Link>& links) {
  if (std::ranges::none_of(links, &Link::rounded)) return;
  std::vector<bool> is_curved(segments.size());
  for (const auto& side : join_segments(segments.size(), links, true).sets()) {
    if (make_curve(mesh, {}, segments, side, bends).flat) continue;
    for (const Index s : side) is_curved[s] = true;
  }
  for (Link& link : links)
    link.straight = link.straight && !(link.rounded && is_curved[link.segments[0]]);
  if (bends.exact)
    std::erase_if(links, [](const Link& link) { return !link.straight && !link.smooth; });
}

}  // namespace

void find_curves(const Mesh& mesh, const SurfaceGraph& graph, const std::vector<Index>& edges,
                 const Bends& bends, Skeleton& skeleton, Geometry& geometry) {
  std::vector<Edge> segments;
  segments.reserve(edges.size());
  for (const Index e : edges) segments.push_back(graph.edges[e].v);

  std::vector<Course> courses(edges.size());
  for (std::size_t s = 0; s < edges.size(); ++s)
    courses[s] = true_course(mesh, graph.edges[edges[s]], graph, skeleton, geometry, bends);
  std::vector<Link> links;
  const Rows at_vertex = elements_at_vertices(segments, mesh.points.size());
  for (Index v = 0; v < std::ssize(mesh.points); ++v) {
    const auto own = at_vertex[v];
    if (own.empty() || std::exchange(skeleton.kinds[v], Kind::corner) == Kind::corner) continue;
    if (own.size() != 2) continue;
    const SurfaceEdge &e = graph.edges[edges[own[0]]], &f = graph.edges[edges[own[1]]];
    if (e.marks != f.marks) continue;
    if (patches_along(e, graph, skeleton) != patches_along(f, graph, skeleton)) continue;
    const bool smooth = may_be_smoothed(e, graph, skeleton, geometry, bends);
    const auto way_along = [&](const SurfaceEdge& edge) {
      const Vec3 &here = mesh.points[v], &there = mesh.points[edge.v[0] ^ edge.v[1] ^ v];
      return smooth ? there - here + 4 * bulge_between(mesh.curved_edges, here, there)
                    : there - here;
    };
    const Vec3 in = -way_along(e), out = way_along(f);
    if (const Course& first = courses[own[0]], &second = courses[own[1]];
        !first.locus.empty() || !second.locus.empty()) {
      if (first.wire == second.wire && dot(in, out) > kTrueCornerCosine * norm(in) * norm(out))
        links.push_back({v, {own[0], own[1]}, false, false, true, true});
      continue;
    }
    const bool straight = dot(in, out) > 0 && norm(cross(in, out)) <= bends.noise * norm(in + out);
    const Vec3 aside = cross(normalized(in + out), cross(in, normalized(in + out)));
    const bool rounded = !straight && dot(in, out) > 0 &&
                         norm(cross(in, out)) <= kLargestRoundedFold * norm(in) * norm(out) &&
                         norm(aside) <= 2 * bends.rounding_along(normalized(aside));
    const bool gentle = dot(in, out) >= bends.sharp_cosine * norm(in) * norm(out);
    if (straight || rounded || (gentle && (smooth || !bends.exact))) {
      links.push_back({v, {own[0], own[1]}, straight || rounded, rounded, smooth});
    }
  }
  unmask_gentle_bends(mesh, segments, bends, links);
  end_long_sides(mesh, segments, bends, links);
  for (const Link& link : links) skeleton.kinds[link.vertex] = Kind::curve;

  for (const auto& chain : join_segments(segments.size(), links, false).sets()) {
    const int label = static_cast<int>(geometry.curves.size());
    for (const Index s : chain) skeleton.segments.push_back({segments[s], label});
    const SurfaceEdge& first = graph.edges[edges[chain[0]]];
    geometry.curves.push_back(make_curve(mesh, first.marks, segments, chain, bends,
                                         may_be_smoothed(first, graph, skeleton, geometry, bends),
                                         courses[chain[0]].locus));
  }
}

}  // namespace anisotet::remeshing
