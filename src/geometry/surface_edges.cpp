#include "geometry/surface_edges.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/parallel.hpp"
#include "geometry/welded.hpp"

namespace anisotet {
namespace {

/// Curvature asks for no size below this share of the present one.
constexpr double kFinestOfPresent = 0.15;
/// The curvature is found over this share of an edge.
constexpr double kCurvatureStep = 0.02;
/// A facet's gap may be this share of the thickness of a wall.
constexpr double kGapOfWall = 0.25;
/// A layer of elements is told of a gap this many times the true one, since it must stay valid when
/// it is curved.
constexpr double kGapUnderLayer = 1.6;

/// At each vertex of a curved sheet, the least way across to a surface that faces it, as far as
/// three edges in a row show that.
std::vector<double> wall_thicknesses(const Mesh& mesh, const TrueSurface& surface) {
  constexpr double kFacingCosine = 0.85, kLeastAcross = 1e-4;
  std::vector<Index> triangle_at(mesh.points.size(), kNone);
  std::vector<bool> is_on_line(mesh.points.size());
  for (Index t = 0; t < std::ssize(mesh.triangles); ++t) {
    for (const Index v : mesh.triangles[t]) {
      if (triangle_at[v] != kNone && mesh.triangle_tags[triangle_at[v]] != mesh.triangle_tags[t])
        is_on_line[v] = true;
      triangle_at[v] = t;
    }
  }
  // A vertex inside stands for its neighbours on the surfaces, of which it keeps two with different
  // tags.
  std::vector<std::array<Index, 2>> stands_for(mesh.points.size(), {kNone, kNone});
  const auto tag_at = [&](Index v) { return mesh.triangle_tags[triangle_at[v]]; };
  for (const Tet& tet : mesh.tets) {
    for (const Index v : tet) {
      for (const Index w : tet) {
        if (triangle_at[w] == kNone || is_on_line[w]) continue;
        auto& [first, second] = stands_for[v];
        if (first == kNone) first = w;
        if (tag_at(first) != tag_at(w)) second = w;
      }
    }
  }

  std::vector<double> thicknesses(mesh.points.size(), kInfinity);
  for (const Tet& tet : mesh.tets) {
    for (const Index v : tet) {
      const Sheet* sheet =
          triangle_at[v] == kNone || is_on_line[v] ? nullptr : surface.sheet_of(tag_at(v));
      for (int k = 0; k < 8 && sheet; ++k) {
        const Index w = stands_for[tet[k / 2]][k % 2];
        if (w == kNone || tag_at(w) == tag_at(v)) continue;
        const Index t = triangle_at[w];
        const SheetLevel level = (*sheet)(mesh.points[w]);
        const bool faces =
            std::abs(dot(level.normal, normalized(area_vector(corners(mesh, mesh.triangles[t]))))) >
            kFacingCosine;
        if (faces &&
            std::abs(level.distance) > kLeastAcross * norm(mesh.points[w] - mesh.points[v]))
          thicknesses[v] = std::min(thicknesses[v], std::abs(level.distance));
      }
    }
  }
  return thicknesses;
}

}  // namespace

std::vector<ListedEdge> listed_edges(const Mesh& mesh, const TrueSurface& surface) {
  std::vector<std::pair<Edge, Index>> sides;
  for (Index t = 0; t < std::ssize(mesh.triangles); ++t) {
    for (int k = 0; k < 3; ++k) sides.emplace_back(side_of(mesh.triangles[t], k), 3 * t + k);
  }
  std::ranges::sort(sides);
  const std::vector<Index> firsts = parallel_select(
      sides.size(), [&](std::size_t s) { return s == 0 || sides[s].first != sides[s - 1].first; });
  std::set<Edge> lines;
  for (const auto& [a, b] : mesh.edges) lines.insert({std::min(a, b), std::max(a, b)});

  std::vector<ListedEdge> edges(firsts.size());
  const auto find = [&](std::size_t e) {
    const auto [ends, first] = sides[firsts[e]];
    std::vector<FaceAtEdge> faces;
    for (std::size_t s = firsts[e]; s < sides.size() && sides[s].first == ends; ++s) {
      const Index t = sides[s].second / 3;
      faces.push_back({mesh.triangle_tags[t], area_vector(corners(mesh, mesh.triangles[t]))});
    }
    ListedEdge& edge = edges[e] = {ends, first / 3, first % 3};
    if (faces.size() > 1) edge.other = sides[firsts[e] + 1].second / 3;
    edge.locus = surface.course_of(mesh.points[ends[0]], mesh.points[ends[1]], faces).locus;
    edge.is_inner = faces.size() == 2 && faces[0].tag == faces[1].tag && !lines.contains(ends) &&
                    (!edge.locus.empty() || angle_between(faces[0].normal, faces[1].normal) < 1e-9);
  };
  parallel_for(edges.size(), find, kCostlyBlockSize);
  return edges;
}

std::vector<CurvatureDemand> sizes_for_turning(const Mesh& mesh, const TrueSurface& surface,
                                               const std::function<double(int, double)>& angle_of) {
  std::vector<CurvatureDemand> demands;
  const double smallest = kSmallestTurning * norm(bounding_box(mesh).size());
  const std::vector<double> walls = wall_thicknesses(mesh, surface);
  const auto add = [&](Index v, const Sym3& curvature, double angle, double length,
                       const Vec3& normal) {
    const double largest = spectrum(curvature).values[2];
    if (!(largest * length > 1e-6)) return;
    angle = std::min(angle, std::sqrt(6 * kGapOfWall * walls[v] * largest));
    angle = std::max(angle, std::max(kFinestOfPresent * length, smallest) * largest);
    const Sym3 tensor =
        map_eigenvalues(curvature, [&](double own) { return own * largest / (angle * angle); });
    demands.push_back({v, tensor, kGapUnderLayer * angle * angle / (6 * largest) * normal});
  };

  // By vertex and tag, the shortest edge there.
  std::map<std::pair<Index, int>, double> lengths;
  for (const ListedEdge& edge : listed_edges(mesh, surface)) {
    if (edge.locus.empty()) continue;
    const auto [from, to] = corners(mesh, edge.ends);
    const double length = norm(to - from),
                 bend = edge.is_inner ? 0 : turn_along(edge.locus, from, to) / length;
    for (const Index t : {edge.triangle, edge.other}) {
      for (std::size_t k = 0; k < 2 && t != kNone; ++k) {
        const int tag = mesh.triangle_tags[t];
        if (bend > 0)
          add(edge.ends[k], bend * outer((to - from) / length), angle_of(tag, bend), length, {});
        if (!surface.sheet_of(tag)) continue;
        double& shortest = lengths.try_emplace({edge.ends[k], tag}, length).first->second;
        shortest = std::min(shortest, length);
      }
    }
  }
  for (const auto& [key, length] : lengths) {
    const auto [v, tag] = key;
    const Sheet& sheet = surface.sheets.at(tag);
    const Sym3 curvature = curvature_of(sheet, mesh.points[v], kCurvatureStep * length);
    if (curvature != Sym3{})
      add(v, curvature, angle_of(tag, spectrum(curvature).values[2]), length,
          sheet(mesh.points[v]).normal);
  }
  return demands;
}

}  // namespace anisotet
