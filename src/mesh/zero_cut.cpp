#include "mesh/zero_cut.hpp"

#include <algorithm>

#include "mesh/adjacency.hpp"
#include "mesh/split_edges.hpp"

namespace anisotet {
namespace {

/// As shares of an edge. A zero this near a vertex is taken to pass through it.
constexpr double kThroughVertex = 1e-5;
/// A free vertex goes to a zero this near, if each of its elements keeps that share of its volume.
constexpr double kFarthestWarp = 0.3, kLeastVolumeKept = 0.25;

double share_from_nearer_end(const EdgeSplit& split) {
  return std::min(split.share, 1 - split.share);
}
Index nearer_end(const EdgeSplit& split) { return split.edge[split.share > 0.5]; }

bool may_warp(const Mesh& mesh, const std::vector<double>& values, std::span<const Index> ball,
              Index v, const Vec3& point) {
  return std::ranges::all_of(ball, [&](Index t) {
    const Tet& tet = mesh.tets[t];
    auto p = corners(mesh, tet);
    const double before = volume(p);
    p[std::ranges::find(tet, v) - tet.begin()] = point;
    // An element with every vertex on the level would lie on neither side.
    return volume(p) > kLeastVolumeKept * before &&
           std::ranges::count_if(tet, [&](Index w) { return values[w] == 0; }) < 3;
  });
}

void warp_vertices(Mesh& mesh, std::vector<double>& values, std::vector<EdgeSplit> crossings,
                   const std::vector<bool>& movable) {
  std::erase_if(crossings, [&](const EdgeSplit& crossing) {
    return share_from_nearer_end(crossing) > kFarthestWarp || !movable[nearer_end(crossing)];
  });
  std::ranges::stable_sort(crossings, {}, share_from_nearer_end);
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  for (const EdgeSplit& crossing : crossings) {
    if (!straddles_zero(crossing.edge, values)) continue;
    const Index a = crossing.edge[0], b = crossing.edge[1], v = nearer_end(crossing);
    const Vec3 point = mesh.points[a] + crossing.share * (mesh.points[b] - mesh.points[a]);
    if (!may_warp(mesh, values, balls[v], v, point)) continue;
    mesh.points[v] = point;
    values[v] = 0;
    for (Field& field : mesh.point_fields) {
      const std::size_t width = field.components;
      for (std::size_t k = 0; k < width; ++k) {
        field.values[v * width + k] =
            std::lerp(field.values[a * width + k], field.values[b * width + k], crossing.share);
      }
    }
  }
}

}  // namespace

void cut_at_zero(Mesh& mesh, std::vector<double>& values, const ZeroCut& cut) {
  auto crossings = parallel_collect<EdgeSplit>(cut.edges.size(), [&](auto& found, std::size_t e) {
    const Edge& edge = cut.edges[e];
    if (!straddles_zero(edge, values)) return;
    found.push_back(
        {edge, cut.crossing ? cut.crossing(edge) : 1 / (1 - values[edge[1]] / values[edge[0]])});
  });
  for (const EdgeSplit& crossing : crossings) {
    if (share_from_nearer_end(crossing) < kThroughVertex) values[nearer_end(crossing)] = 0;
  }
  if (!cut.movable.empty()) warp_vertices(mesh, values, crossings, cut.movable);
  std::erase_if(crossings,
                [&](const EdgeSplit& crossing) { return !straddles_zero(crossing.edge, values); });
  // Splits near the middle come first, which keeps the flat pieces few.
  std::ranges::stable_sort(crossings, std::greater(), share_from_nearer_end);
  split_edges(mesh, crossings);
  values.resize(mesh.points.size());
}

}  // namespace anisotet
