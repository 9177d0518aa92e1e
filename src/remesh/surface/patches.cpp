#include <algorithm>
#include <map>

#include "core/disjoint_sets.hpp"
#include "mesh/curved_edges.hpp"
#include "remesh/surface/features.hpp"

namespace anisotet::remeshing {
namespace {

/// A `rounded` joint is coplanar to the digits of the coordinates.
/// A `crease` is sharp, but beside a facet too narrow for its normal to mean much. A `fold` is
/// sharp too, but may come from one long edge in a coarse sample of a smooth surface.
enum class Joint { coplanar, rounded, smooth, crease, fold, curve };

constexpr double kSharpestFoldCosine = 0.2;

/// A line of creases that is no longer than this, and leads nowhere, is noise. A fold counts as
/// two.
constexpr std::size_t kMostStrayCreases = 8;
/// On a surface of fewer faces than this, every edge is one of the design.
constexpr std::size_t kFewestScanFaces = 50;

Joint classify_joint(const Mesh& mesh, const SurfaceGraph& graph, const SurfaceEdge& edge,
                     const Bends& bends) {
  if (edge.face_count != 2 || edge.marks.tag) return Joint::curve;
  const SurfaceFace &f = graph.faces[graph.faces_at(edge)[0]],
                    &g = graph.faces[graph.faces_at(edge)[1]];
  if (f.marks != g.marks || f.regions != g.regions || f.on_boundary != g.on_boundary) {
    return Joint::curve;
  }
  if (bends.sheet_of(f)) return Joint::smooth;
  const Vec3 a = mesh.points[edge.v[0]], along = normalized(mesh.points[edge.v[1]] - a);
  const bool smooth = bends.is_smooth(f);
  const auto wing = [&](const Triangle& t) {
    const Vec3 &b = mesh.points[edge.v[1]],
               &c = mesh.points[t[0] ^ t[1] ^ t[2] ^ edge.v[0] ^ edge.v[1]];
    if (!smooth || mesh.curved_edges.empty()) return c - a;
    // The slope of the quadratic triangle at the middle of the edge.
    const auto bulge = [&](const Vec3& p, const Vec3& q) {
      return bulge_between(mesh.curved_edges, p, q);
    };
    return c - a + 2 * (bulge(a, c) + bulge(b, c) - bulge(a, b));
  };
  const Vec3 p = wing(f.v), q = wing(g.v), m = cross(along, p), n = cross(q, along);
  const double overhang = std::max(norm(p), norm(q)) / norm(mesh.points[edge.v[1]] - a);
  const double lift = norm(cross(m, n)) / std::max(norm(m), norm(n));
  if (dot(m, n) > 0 && lift <= bends.noise * (1 + overhang)) return Joint::coplanar;
  if (dot(m, n) > 0 && norm(cross(m, n)) <= kLargestRoundedFold * norm(m) * norm(n) &&
      lift <= 2 * bends.rounding_along(normalized(m)) * (1 + overhang)) {
    return Joint::rounded;
  }
  const bool sharp = dot(m, n) < bends.sharp_cosine * norm(m) * norm(n);
  if (bends.exact && !smooth) return Joint::curve;
  if (!sharp) return Joint::smooth;
  const double width = std::min({norm(m), norm(n), norm(mesh.points[edge.v[1]] - a)});
  if (width < bends.narrow) return Joint::crease;
  return smooth && dot(m, n) > kSharpestFoldCosine * norm(m) * norm(n) ? Joint::fold : Joint::curve;
}

DisjointSets join_faces(const SurfaceGraph& graph, const std::vector<Joint>& joints, Joint most) {
  DisjointSets sets(graph.faces.size());
  for (std::size_t e = 0; e < joints.size(); ++e) {
    const auto faces = graph.faces_at(graph.edges[e]);
    if (joints[e] <= most) sets.join(faces[0], faces[1]);
  }
  return sets;
}

/// Scans have such creases, whose corners would pin the tiny facets that cause them.
void smooth_stray_creases(const Mesh& mesh, const SurfaceGraph& graph, std::vector<Joint>& joints) {
  const auto is_in_doubt = [](Joint joint) {
    return joint == Joint::crease || joint == Joint::fold;
  };
  if (std::ranges::none_of(joints, is_in_doubt)) return;
  DisjointSets lines(mesh.points.size());
  for (std::size_t e = 0; e < joints.size(); ++e) {
    if (joints[e] >= Joint::crease) lines.join(graph.edges[e].v[0], graph.edges[e].v[1]);
  }
  DisjointSets sheets = join_faces(graph, joints, Joint::smooth);
  std::vector<std::size_t> sheet_sizes(graph.faces.size());
  for (Index f = 0; f < std::ssize(sheet_sizes); ++f) ++sheet_sizes[sheets.find(f)];
  struct Line {
    std::size_t creases = 0, largest_sheet = 0;
    bool has_curve = false;
  };
  std::map<Index, Line> found;
  for (std::size_t e = 0; e < joints.size(); ++e) {
    if (joints[e] < Joint::crease) continue;
    Line& line = found[lines.find(graph.edges[e].v[0])];
    line.creases += joints[e] == Joint::fold ? 2 : 1;
    line.has_curve |= joints[e] == Joint::curve;
    for (const Index f : graph.faces_at(graph.edges[e]))
      line.largest_sheet = std::max(line.largest_sheet, sheet_sizes[sheets.find(f)]);
  }
  for (std::size_t e = 0; e < joints.size(); ++e) {
    if (!is_in_doubt(joints[e])) continue;
    const Line& line = found[lines.find(graph.edges[e].v[0])];
    const bool is_stray = !line.has_curve && line.creases <= kMostStrayCreases &&
                          line.largest_sheet > kFewestScanFaces;
    joints[e] = is_stray ? Joint::smooth : Joint::curve;
  }
}

/// Of the faces that lie in one plane, by the first of them.
struct Flat {
  double area = 0, area_beside = 0;
  int faces = 0, folds = 0;
  int inner_edges = 0;  ///< With as many of these as faces, they close round a vertex.

  /// Facets that only sample a curved surface are all of a size, and have no vertex inside.
  bool stands_out() const {
    return inner_edges >= faces || (faces > 1 && area * folds > kOwnSmoothRatio * area_beside);
  }
};

/// A gentle fold beside a large flat face is an edge of the design, not a sample of a curve.
void outline_large_flats(const Mesh& mesh, const SurfaceGraph& graph, const Bends& bends,
                         std::vector<Joint>& joints) {
  if (std::ranges::count(joints, Joint::smooth) == 0) return;
  DisjointSets planes = join_faces(graph, joints, Joint::rounded);
  DisjointSets sheets = join_faces(graph, joints, Joint::smooth);
  std::vector<Flat> flats(graph.faces.size());
  std::vector<double> sheet_area(graph.faces.size());
  for (Index f = 0; f < std::ssize(graph.faces); ++f) {
    const double area = norm(area_vector(corners(mesh, graph.faces[f].v)));
    flats[planes.find(f)].area += area;
    ++flats[planes.find(f)].faces;
    sheet_area[sheets.find(f)] += area;
  }
  for (std::size_t e = 0; e < joints.size(); ++e) {
    const auto faces = graph.faces_at(graph.edges[e]);
    if (joints[e] <= Joint::rounded) ++flats[planes.find(faces[0])].inner_edges;
    for (int k = 0; k < 2 && joints[e] == Joint::smooth; ++k) {
      flats[planes.find(faces[k])].area_beside += flats[planes.find(faces[1 - k])].area;
      ++flats[planes.find(faces[k])].folds;
    }
  }
  for (std::size_t e = 0; e < joints.size(); ++e) {
    if (joints[e] != Joint::smooth) continue;
    for (const Index f : graph.faces_at(graph.edges[e])) {
      const Flat& flat = flats[planes.find(f)];
      const double share = flat.area / sheet_area[sheets.find(f)];
      // Mid-edge nodes leave no doubt about what is curved.
      const bool is_face =
          bends.is_smooth(graph.faces[f])
              ? share > kOwnSmoothShare && flat.stands_out() && mesh.curved_edges.empty()
              : bends.keep_large_flats && share > kOwnFeatureShare * (1 + 1e-6);
      if (is_face && !bends.sheet_of(graph.faces[f])) joints[e] = Joint::curve;
    }
  }
}

/// Without its facets.
Feature fit_plane(const Mesh& mesh, const SurfaceGraph& graph, const std::vector<Index>& faces,
                  const Bends& bends) {
  Feature patch = feature_with(graph.faces[faces[0]].marks);
  patch.outer = graph.faces[faces[0]].on_boundary;
  Vec3 normal;
  for (const Index f : faces) {
    const Vec3 area = area_vector(corners(mesh, graph.faces[f].v));
    normal += dot(area, normal) < 0 ? -area : area;
  }
  patch.direction = normalized(normal);
  const Vec3 origin = mesh.points[graph.faces[faces[0]].v[0]];
  double lift = 0, tilt = 0;
  for (const Index f : faces) {
    const auto facet = corners(mesh, graph.faces[f].v);
    tilt = std::max(tilt, norm(cross(normalized(area_vector(facet)), patch.direction)));
    for (const Vec3& p : facet) lift = std::max(lift, std::abs(dot(p - origin, patch.direction)));
    for (int k = 0; k < 3 && bends.is_smooth(graph.faces[f]); ++k) {
      const Vec3 bulge = bulge_between(mesh.curved_edges, facet[k], facet[(k + 1) % 3]);
      lift = std::max(lift, std::abs(dot(bulge, patch.direction)));
    }
  }
  patch.rough = lift > 4 * bends.noise;
  patch.flat = std::isfinite(norm(patch.direction)) &&
               (!patch.rough ||
                (lift <= 4 * bends.rounding_along(patch.direction) && tilt <= kLargestRoundedFold));
  return patch;
}

/// On a finely meshed curve each fold is as slight as rounding, but they add up.
void unmask_gentle_curves(const Mesh& mesh, const SurfaceGraph& graph, const Bends& bends,
                          std::vector<Joint>& joints) {
  if (std::ranges::count(joints, Joint::rounded) == 0) return;
  std::vector<bool> is_curved(graph.faces.size());
  for (const auto& faces : join_faces(graph, joints, Joint::rounded).sets()) {
    if (fit_plane(mesh, graph, faces, bends).flat) continue;
    for (const Index f : faces) is_curved[f] = true;
  }
  for (std::size_t e = 0; e < joints.size(); ++e) {
    if (joints[e] != Joint::rounded || !is_curved[graph.faces_at(graph.edges[e])[0]]) continue;
    const bool smooth = bends.is_smooth(graph.faces[graph.faces_at(graph.edges[e])[0]]);
    joints[e] = bends.exact && !smooth ? Joint::curve : Joint::smooth;
  }
}

/// Such as that of a cone, where the true surface has no normal of its own.
void mark_apexes(const Mesh& mesh, const SurfaceGraph& graph, const Bends& bends,
                 std::vector<Kind>& kinds) {
  for (const SurfaceFace& face : graph.faces) {
    const Sheet* sheet = bends.sheet_of(face);
    if (!sheet) continue;
    const Vec3 normal = (*sheet)(centroid(corners(mesh, face.v))).normal;
    for (const Index v : face.v) {
      if (!(std::abs(dot((*sheet)(mesh.points[v]).normal, normal)) > std::cos(kMostTurn)))
        kinds[v] = Kind::corner;
    }
  }
}

Feature make_patch(const Mesh& mesh, const SurfaceGraph& graph, const std::vector<Index>& faces,
                   const Bends& bends) {
  Feature patch = fit_plane(mesh, graph, faces, bends);
  if (const Sheet* sheet = bends.sheet_of(graph.faces[faces[0]])) {
    patch.locus = {*sheet};
    patch.flat = false;
  }
  if (patch.flat) return patch;
  patch.smooth = patch.is_true() || bends.is_smooth(graph.faces[faces[0]]);
  std::vector<Facet> facets;
  facets.reserve(faces.size());
  for (const Index f : faces) facets.push_back(corners(mesh, graph.faces[f].v));
  patch.facets = Facets(std::move(facets));
  return patch;
}

}  // namespace

std::vector<Index> find_patches(const Mesh& mesh, const SurfaceGraph& graph, const Bends& bends,
                                Skeleton& skeleton, Geometry& geometry) {
  std::vector<Joint> joints(graph.edges.size());
  parallel_for(joints.size(), [&](std::size_t e) {
    joints[e] = classify_joint(mesh, graph, graph.edges[e], bends);
  });
  smooth_stray_creases(mesh, graph, joints);
  unmask_gentle_curves(mesh, graph, bends, joints);
  outline_large_flats(mesh, graph, bends, joints);

  mark_apexes(mesh, graph, bends, skeleton.kinds);
  skeleton.triangles.resize(graph.faces.size());
  const auto sets = join_faces(graph, joints, Joint::smooth).sets();
  geometry.patches.resize(sets.size());
  parallel_tasks(sets.size(), [&](std::size_t label) {
    for (const Index f : sets[label]) skeleton.triangles[f] = {graph.faces[f].v, int(label)};
    geometry.patches[label] = make_patch(mesh, graph, sets[label], bends);
  });
  std::vector<Index> curve_edges;
  for (Index e = 0; e < std::ssize(joints); ++e) {
    if (joints[e] == Joint::curve) curve_edges.push_back(e);
  }
  return curve_edges;
}

}  // namespace anisotet::remeshing
