#include "geometry/model_shape.hpp"

#include <algorithm>
#include <set>

#include "core/disjoint_sets.hpp"
#include "geometry/fit.hpp"
#include "geometry/welded.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

/// Curved facets that meet at more than the first angle belong to different faces, and flat ones
/// at more than the second.
constexpr double kSharpBetweenCurved = 0.5, kSharpBetweenFlat = 1e-6;
/// A border gets a wire where its faces meet at less than this.
constexpr double kAngleOfWires = 0.4;
/// As a share of the mean bulge of its edges.
constexpr double kMisfitOfRough = 0.25;

/// What the facets of one face have in common.
struct FaceKind {
  std::optional<int> tag;
  std::array<int, 2> regions;
  friend bool operator==(const FaceKind&, const FaceKind&) = default;
};

/// A side of a facet.
struct FacetSide {
  Index facet;
  int k;
};

/// The sides at which faces end.
struct Border {
  std::vector<FacetSide> sides;
  int curve;
  Edge ends;
};

bool is_bent(const CurvedFacet& facet) {
  const Vec3 normal = normalized(area_vector(facet.corners));
  return std::ranges::any_of(facet.bulges, [&](const Vec3& bulge) {
    return std::abs(dot(bulge, normal)) > 1e-7 * norm(facet.corners[1] - facet.corners[0]);
  });
}

/// Joins the facets into faces, and returns their borders.
std::vector<Border> join_facets(const std::vector<CurvedFacet>& facets,
                                const std::vector<FaceKind>& kinds,
                                const std::vector<EdgeOnCurve>& curves, const Welded& welded,
                                DisjointSets& faces) {
  std::map<Edge, std::vector<FacetSide>> at_edges;
  for (Index f = 0; f < std::ssize(facets); ++f) {
    for (int k = 0; k < 3; ++k) at_edges[side_of(welded.triangles[f], k)].push_back({f, k});
  }
  std::vector<Border> borders;
  // Gmsh refines the apex of a cone until its facets are noise.
  const double speck = 1e-6 * norm(box_around(welded.points).size());
  for (auto& [ends, sides] : at_edges) {
    const int curve = curve_between(curves, welded.points[ends[0]], welded.points[ends[1]]);
    const FacetSide a = sides.front(), b = sides.back();
    // A model's own curves are all the borders that its curved faces have.
    const bool is_curved = is_bent(facets[a.facet]) || is_bent(facets[b.facet]) ||
                           norm(welded.points[ends[0]] - welded.points[ends[1]]) < speck;
    const double sharp = !is_curved       ? kSharpBetweenFlat
                         : curves.empty() ? kSharpBetweenCurved
                                          : kInfinity;
    if (curve == 0 && sides.size() == 2 && kinds[a.facet] == kinds[b.facet] &&
        angle_between(facets[a.facet].normal_at_side(a.k), facets[b.facet].normal_at_side(b.k)) <
            sharp) {
      faces.join(a.facet, b.facet);
    } else {
      borders.push_back({std::move(sides), curve, ends});
    }
  }
  return borders;
}

/// The wire through a chain of borders, along the normals of the face that they are sides of.
Wire wire_through(const std::vector<FacetSide>& chain, const std::vector<CurvedFacet>& facets,
                  const Sheet& face) {
  double width = 0;
  Bounds3 box;
  for (const auto& [f, k] : chain)
    width += norm(facets[f].corners[(k + 1) % 3] - facets[f].corners[k]) / double(2 * chain.size());
  std::vector<CurvedFacet> strip;
  for (const auto& [f, k] : chain) {
    const Vec3 a = facets[f].corners[k], b = facets[f].corners[(k + 1) % 3],
               middle = facets[f].mid_node(k);
    const Vec3 up = face(middle).normal;
    const auto lifted = [&](const Vec3& p, double side) {
      const Vec3 normal = face(p).normal;
      return p + std::copysign(width, side * dot(normal, up)) * normal;
    };
    for (const double side : {-1, 1}) {
      const Vec3 far = lifted(b, side),
                 diagonal = 0.5 * (middle + lifted(middle, side)) - 0.5 * (a + far);
      strip.push_back({{a, b, far}, {facets[f].bulges[k], Vec3{}, diagonal}});
      strip.push_back({{a, far, lifted(a, side)},
                       {diagonal, lifted(middle, side) - 0.5 * (far + lifted(a, side)), Vec3{}}});
      for (const Vec3& p : {a, b}) box.add(p + side * Vec3{width, width, width});
    }
  }
  Fitted fitted = fit_sheet(strip);
  return {std::move(fitted.sheet), fitted.is_flat, box};
}

/// The borders at which all faces are tangent, in chains along one curve between the same faces.
std::vector<std::vector<FacetSide>> tangent_chains(std::vector<Border> borders,
                                                   const std::vector<CurvedFacet>& facets,
                                                   DisjointSets& faces) {
  const auto normal_at = [&](const FacetSide& side) {
    return facets[side.facet].normal_at_side(side.k);
  };
  const auto face_at = [&](const FacetSide& side) { return faces.find(side.facet); };
  std::erase_if(borders, [&](const Border& border) {
    const bool is_seam =
        border.sides.size() == 2 && face_at(border.sides[0]) == face_at(border.sides[1]);
    return is_seam || std::ranges::any_of(border.sides, [&](const FacetSide& side) {
             return angle_between(normal_at(side), normal_at(border.sides[0])) > kAngleOfWires;
           });
  });
  DisjointSets chains(borders.size());
  // By vertex, curve and faces: a border there, and the way in which it leaves.
  std::map<std::array<int, 4>, std::pair<Index, Vec3>> ending;
  for (Index b = 0; b < std::ssize(borders); ++b) {
    auto& [sides, curve, ends] = borders[b];
    std::ranges::sort(sides, {}, face_at);
    const CurvedFacet& facet = facets[sides[0].facet];
    const Vec3 chord = facet.corners[(sides[0].k + 1) % 3] - facet.corners[sides[0].k];
    for (const Index v : ends) {
      const auto [other, is_new] =
          ending.try_emplace({v, curve, face_at(sides.front()), face_at(sides.back())}, b, chord);
      if (!is_new && (curve != 0 || angle_between(chord, other->second.second) < kMostTurn))
        chains.join(b, other->second.first);
    }
  }
  std::vector<std::vector<FacetSide>> all;
  for (const std::vector<Index>& chain : chains.sets()) {
    all.emplace_back();
    for (const Index b : chain) all.back().push_back(borders[b].sides[0]);
  }
  return all;
}

}  // namespace

ModelShape::ModelShape(const Mesh& mesh, const std::vector<EdgeOnCurve>& curves) {
  Team& team = team_of(mesh);
  if (!team.any(!mesh.curved_edges.empty())) return;
  std::vector<CurvedFacet> facets;
  std::vector<FaceKind> kinds;
  for (const ShapeFace& face : shape_faces(mesh)) {
    if (!vertex_halo(mesh).owns_cell(face.vertices)) continue;
    CurvedFacet& facet = facets.emplace_back(CurvedFacet{corners(mesh, face.vertices), {}});
    for (int k = 0; k < 3; ++k)
      facet.bulges[k] =
          bulge_between(mesh.curved_edges, facet.corners[k], facet.corners[(k + 1) % 3]);
    kinds.push_back({face.tag, face.regions});
  }
  facets = team.joined(std::move(facets));
  DisjointSets faces(facets.size());
  std::vector<Border> borders =
      join_facets(facets, team.joined(std::move(kinds)), curves, Welded(facets), faces);

  sheet_of_facet_.assign(facets.size(), kNone);
  for (const std::vector<Index>& face : faces.sets()) {
    std::vector<CurvedFacet> own(face.size());
    std::ranges::transform(face, own.begin(), [&](Index f) { return facets[f]; });
    if (std::ranges::none_of(own, is_bent)) continue;
    Fitted fitted = fit_sheet(own);
    if (fitted.is_flat) continue;
    double bulge = 0;
    for (const CurvedFacet& facet : own) {
      doubt += 2 * fitted.misfit * norm(area_vector(facet.corners));
      bulge += norm(facet.bulges[0]) / double(own.size());
    }
    is_rough |= fitted.misfit > kMisfitOfRough * bulge;
    for (const Index f : face) sheet_of_facet_[f] = Index(sheets.size());
    sheets.push_back(std::move(fitted.sheet));
  }
  for (const std::vector<FacetSide>& chain : tangent_chains(std::move(borders), facets, faces)) {
    const Index f = chain[0].facet, sheet = sheet_of_facet_[f];
    wires.push_back(wire_through(
        chain, facets,
        sheet != kNone ? sheets[sheet]
                       : plane_sheet(facets[f].corners[0], area_vector(facets[f].corners))));
  }
  std::vector<Facet> flat(facets.size());
  std::ranges::transform(facets, flat.begin(), &CurvedFacet::corners);
  facets_ = Facets(std::move(flat));
}

Index ModelShape::sheet_at(const Facet& part) const {
  if (sheets.empty()) return kNone;
  const Vec3 centre = centroid(part);
  const auto [foot, facet] = facets_.nearest_with_facet(centre);
  const double rounding = 1e-12 * norm(facets_.bounds().size()) + 1e-14 * norm(centre);
  return norm(foot - centre) <= rounding ? sheet_of_facet_[facet] : kNone;
}

}  // namespace anisotet
