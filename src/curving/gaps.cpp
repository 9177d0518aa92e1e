#include "curving/gaps.hpp"

#include <algorithm>
#include <cmath>

#include "core/parallel.hpp"
#include "geometry/welded.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

SurfaceGap gap_of(const ElementMap<3>& map, const Sheet* sheet, int order) {
  SurfaceGap gap{measure_of(map.corners)};
  if (!sheet) return gap;
  const Vec3 facing = area_vector(map.corners);
  for (const auto& point : conical_rule<3>(2 * order + 2)) {
    const SheetLevel level = (*sheet)(map.place(point.at));
    const double distance =
        std::isfinite(level.distance) ? std::abs(level.distance) + level.doubt : 0;
    gap.mean += point.weight * distance;
    if (distance > 0)
      gap.ahead += point.weight * level.distance * (dot(level.normal, facing) < 0 ? -1 : 1);
    gap.doubt += point.weight * level.doubt;
    gap.widest = std::max(gap.widest, distance);
  }
  std::array<Vec3, 3> normals;
  std::ranges::transform(map.corners, normals.begin(),
                         [&](const Vec3& p) { return (*sheet)(p).normal; });
  for (int a = 0, b = 2; a < 3; b = a++) {
    const double angle = angle_between(normals[a], normals[b]);
    gap.turn = std::max(gap.turn, angle);
    gap.curvature = std::max(gap.curvature, angle / norm(map.corners[a] - map.corners[b]));
  }
  return gap;
}

/// The mean distance of a triangle's side from the line that it stands for, along the triangle.
double gap_of_side(const ElementMap<3>& map, int side, const Locus& locus) {
  // No node of any order lies at these.
  constexpr std::array kShares{0.08, 0.29, 0.44, 0.56, 0.71, 0.92};
  const Vec3 normal = normalized(area_vector(map.corners));
  double sum = 0;
  for (const double share : kShares) {
    std::array<double, 3> at{};
    at[side] = share;
    at[(side + 1) % 3] = 1 - share;
    const Vec3 p = map.place(at);
    sum += norm(cross(project(locus, p).value_or(p) - p, normal));
  }
  return sum / kShares.size();
}

}  // namespace

void measure_gaps(const Mesh& mesh, const TrueSurface& surface, std::span<const ListedEdge> edges,
                  Curving& curving) {
  const auto map_of = [&](std::size_t t) {
    const Index first = curving.of_triangles.empty() ? kNone : curving.of_triangles[t];
    return ElementMap<3>(corners(mesh, mesh.triangles[t]),
                         first == kNone ? nullptr : &curving.offsets[first], curving.order);
  };
  std::vector<SurfaceGap>& gaps = curving.gaps;
  gaps.resize(mesh.triangles.size());
  parallel_for(
      gaps.size(),
      [&](std::size_t t) {
        gaps[t] = gap_of(map_of(t), surface.sheet_of(mesh.triangle_tags[t]), curving.order);
      },
      kCostlyBlockSize);
  for (const ListedEdge& edge : edges) {
    // A rank may not see all faces at any other edge.
    if (edge.is_inner || edge.locus.empty() || !vertex_halo(mesh).owns_any_of(edge.ends)) continue;
    const auto [from, to] = corners(mesh, edge.ends);
    const double turn = turn_along(edge.locus, from, to);
    for (const Index t : {edge.triangle, edge.other}) {
      for (int k = 0; k < 3 && t != kNone; ++k) {
        if (side_of(mesh.triangles[t], k) != edge.ends) continue;
        const double gap = gap_of_side(map_of(t), k, edge.locus);
        gaps[t].rim += gap * norm(to - from);
        gaps[t].turn = std::max(gaps[t].turn, turn);
      }
    }
  }
  for (const SurfaceGap& gap : gaps) curving.widest_gap = std::max(curving.widest_gap, gap.widest);
  curving.widest_gap = team_of(mesh).max(curving.widest_gap);
}

}  // namespace anisotet
