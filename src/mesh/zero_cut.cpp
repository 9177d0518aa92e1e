#include "mesh/zero_cut.hpp"

#include <algorithm>

#include "mesh/adjacency.hpp"
#include "mesh/share.hpp"
#include "mesh/split_edges.hpp"
#include "mesh/spread/split_parts.hpp"

namespace anisotet {
namespace {

/// A value below this share of its neighbours' is zero to the digits of single precision.
constexpr double kRoundedShare = 1e-6;
/// As shares of an edge. A zero this near a vertex is taken to pass through it.
constexpr double kThroughVertex = 1e-5;
/// That may bring no more than this share of the elements around the vertex to the other side.
constexpr double kMostShiftBySnap = 1e-3;
/// A free vertex goes to a zero this near, if each of its elements keeps that share of its volume.
constexpr double kFarthestWarp = 0.3, kLeastVolumeKept = 0.25;
/// Neither side may change by more than this share of its volume around the vertex.
constexpr double kMostShiftByWarp = 0.01;

double share_from_nearer_end(const EdgeSplit& split) {
  return std::min(split.share, 1 - split.share);
}
Index nearer_end(const EdgeSplit& split) { return split.edge[split.share > 0.5]; }

/// The volumes of the two sides among the elements around a vertex.
struct BallSides {
  double below = 0, above = 0;
};

class VertexMover {
 public:
  VertexMover(Mesh& mesh, std::vector<double>& values)
      : mesh_(mesh), values_(values), balls_(elements_at_vertices(mesh.tets, mesh.points.size())) {}

  /// A zero near one end of an edge may only show that the other end's value is huge.
  bool may_snap(Index v) const {
    const BallSides now = sides_with(v, mesh_.points[v], values_[v]);
    return std::abs(sides_with(v, mesh_.points[v], 0).below - now.below) <=
           kMostShiftBySnap * (now.below + now.above);
  }

  void try_warp(const EdgeSplit& crossing) {
    const Index a = crossing.edge[0], b = crossing.edge[1], v = nearer_end(crossing);
    const Vec3 point = mesh_.points[a] + crossing.share * (mesh_.points[b] - mesh_.points[a]);
    if (!keeps_elements(v, point) || !keeps_sides(v, point)) return;
    mesh_.points[v] = point;
    values_[v] = 0;
    for (Field& field : mesh_.point_fields) {
      const std::size_t width = field.components;
      for (std::size_t k = 0; k < width; ++k) {
        field.values[v * width + k] =
            std::lerp(field.values[a * width + k], field.values[b * width + k], crossing.share);
      }
    }
  }

 private:
  double volume_with(const Tet& tet, Index v, const Vec3& point) const {
    auto p = corners(mesh_, tet);
    p[std::ranges::find(tet, v) - tet.begin()] = point;
    return volume(p);
  }

  BallSides sides_with(Index v, const Vec3& point, double value) const {
    BallSides sides;
    for (const Index t : balls_[v]) {
      const Tet& tet = mesh_.tets[t];
      std::array<double, 4> own{};
      std::ranges::transform(tet, own.begin(),
                             [&](Index w) { return w == v ? value : values_[w]; });
      const double whole = volume_with(tet, v, point), share = share_below(own);
      sides = {sides.below + share * whole, sides.above + (1 - share) * whole};
    }
    return sides;
  }

  bool keeps_elements(Index v, const Vec3& point) const {
    return std::ranges::all_of(balls_[v], [&](Index t) {
      const Tet& tet = mesh_.tets[t];
      // An element with every vertex on the level would be a sliver in it.
      return volume_with(tet, v, point) > kLeastVolumeKept * volume(corners(mesh_, tet)) &&
             std::ranges::count_if(tet, [&](Index w) { return values_[w] == 0; }) < 3;
    });
  }

  /// Where the function is linear, nothing changes. A thin body loses most of what is there.
  bool keeps_sides(Index v, const Vec3& point) const {
    const BallSides now = sides_with(v, mesh_.points[v], values_[v]);
    return std::abs(sides_with(v, point, 0).below - now.below) <=
           kMostShiftByWarp * std::min(now.below, now.above);
  }

  Mesh& mesh_;
  std::vector<double>& values_;
  Rows balls_;
};

/// Puts vertices on the level where that spares slivers.
void bring_to_level(Mesh& mesh, std::vector<double>& values, std::vector<EdgeSplit> crossings,
                    const ZeroCut& cut) {
  VertexMover mover(mesh, values);
  const Halo& halo = vertex_halo(mesh);
  for (const EdgeSplit& crossing : crossings) {
    if (share_from_nearer_end(crossing) >= kThroughVertex) continue;
    if (cut.crossing || mover.may_snap(nearer_end(crossing))) values[nearer_end(crossing)] = 0;
  }
  halo.refresh(values);
  if (cut.movable.empty()) return;
  // Two ranks that moved the corners of one element could turn it inside out.
  std::vector<bool> movable = cut.movable;
  for (const auto shared : {halo.ghosts(), halo.lent()}) {
    for (const Index v : shared) movable[v] = false;
  }
  std::erase_if(crossings, [&](const EdgeSplit& crossing) {
    return share_from_nearer_end(crossing) > kFarthestWarp || !movable[nearer_end(crossing)];
  });
  std::ranges::stable_sort(crossings, {}, share_from_nearer_end);
  for (const EdgeSplit& crossing : crossings) {
    if (straddles_zero(crossing.edge, values)) mover.try_warp(crossing);
  }
}

}  // namespace

double share_below(std::array<double, 4> values) {
  std::ranges::sort(values);
  const auto zero = [&](int from, int to) { return 1 / (1 - values[to] / values[from]); };
  if (values[3] <= 0) return 1;
  if (values[0] >= 0) return 0;
  if (values[1] >= 0) return zero(0, 1) * zero(0, 2) * zero(0, 3);
  if (values[2] <= 0) return 1 - zero(3, 0) * zero(3, 1) * zero(3, 2);
  return zero(0, 2) * (zero(0, 3) * (1 - zero(1, 3)) + zero(1, 3) * (1 - zero(1, 2))) +
         zero(1, 2) * zero(1, 3);
}

void drop_rounding(const Mesh& mesh, std::vector<double>& values) {
  std::vector<double> beside(values.size());
  double jump = 0;
  for (const Tet& tet : mesh.tets) {
    const auto [low, high] =
        std::minmax({values[tet[0]], values[tet[1]], values[tet[2]], values[tet[3]]});
    for (const Index v : tet) beside[v] = std::max({beside[v], -low, high});
    if (low < 0 && high > 0) jump = std::max(jump, high - low);
  }
  // Huge values that only say "far away" must not make all others look small.
  const auto [least, most] = range_on_ranks(mesh, values);
  const double scale = std::min({team_of(mesh).max(jump), -least, most});
  vertex_halo(mesh).refresh(beside);
  for (std::size_t v = 0; v < values.size(); ++v) {
    if (std::abs(values[v]) <= kRoundedShare * std::min(scale, beside[v])) values[v] = 0;
  }
}

void cut_at_zero(Mesh& mesh, std::vector<double>& values, const ZeroCut& cut) {
  auto crossings = parallel_collect<EdgeSplit>(cut.edges.size(), [&](auto& found, std::size_t e) {
    const Edge& edge = cut.edges[e];
    if (!straddles_zero(edge, values)) return;
    found.push_back(
        {edge, cut.crossing ? cut.crossing(edge) : 1 / (1 - values[edge[1]] / values[edge[0]])});
  });
  bring_to_level(mesh, values, crossings, cut);
  std::erase_if(crossings,
                [&](const EdgeSplit& crossing) { return !straddles_zero(crossing.edge, values); });
  for (EdgeSplit& crossing : crossings)
    crossing.share = std::clamp(crossing.share, kThroughVertex, 1 - kThroughVertex);
  // Splits near the middle come first, which keeps the flat pieces few.
  if (mesh.share) return split_spread_edges(mesh, crossings, values);
  std::ranges::stable_sort(crossings, std::greater(), share_from_nearer_end);
  split_edges(mesh, crossings);
  values.resize(mesh.points.size());
}

}  // namespace anisotet
