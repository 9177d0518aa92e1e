#include "grids/wall.hpp"

#include <algorithm>
#include <limits>

#include "core/vec3.hpp"
#include "mesh/convex_polygon.hpp"

namespace anisotet {
namespace {

/// The part of a wall between two edges of one side. Since vertices are numbered up each pillar,
/// their numbers alone tell how edges lie to each other.
struct Band {
  Edge low, high;
  Index slab;
};

std::vector<Band> bands_of(const WallSide& side) {
  constexpr Index kAboveAll = std::numeric_limits<Index>::max();
  std::vector<Band> bands;
  Edge last{kNone, kNone};
  const auto rise_to = [&](const Edge& edge, Index slab) {
    if (edge != last) bands.push_back({std::exchange(last, edge), edge, slab});
  };
  for (Index s = 0; s < std::ssize(side.slabs); ++s) {
    const Slab& slab = side.slabs[s];
    rise_to({slab.low[side.posts[0]], slab.low[side.posts[1]]}, kNone);
    rise_to({slab.high[side.posts[0]], slab.high[side.posts[1]]}, s);
  }
  rise_to({kAboveAll, kAboveAll}, kNone);
  return bands;
}

bool is_nowhere_above(const Edge& a, const Edge& b) { return a[0] <= b[0] && a[1] <= b[1]; }
bool cross_each_other(const Edge& a, const Edge& b) {
  return !is_nowhere_above(a, b) && !is_nowhere_above(b, a);
}

class WallCutter {
 public:
  WallCutter(Wall& wall, std::vector<Vec3>& points) : wall_(wall), points_(points) {}

  void add_piece(const Band& left, const Band& right, bool is_mirrored) {
    slabs_ = {left.slab, right.slab};
    const std::array<Edge, 4> edges{left.low, right.low, left.high, right.high};
    const Edge low{std::max(edges[0][0], edges[1][0]), std::max(edges[0][1], edges[1][1])},
        high{std::min(edges[2][0], edges[3][0]), std::min(edges[2][1], edges[3][1])};
    const auto cross = [&](int a, int b) { return cross_each_other(edges[a], edges[b]); };
    if (!cross(0, 1) && !cross(2, 3) && is_nowhere_above(low, high))
      return zip(low, high, is_mirrored);

    std::vector<OutlineCorner> polygon;
    const auto add_crossing = [&](int of_left, int of_right) {
      polygon.push_back(
          {crossing(edges[of_left], edges[of_right]), 1U << of_left | 1U << of_right});
    };
    const auto add_end = [&](int pillar) {
      if (low[pillar] > high[pillar])
        return edges[0][pillar] > edges[3][pillar] ? add_crossing(0, 3) : add_crossing(2, 1);
      for (Index n = 0; n <= high[pillar] - low[pillar]; ++n) {
        OutlineCorner corner{pillar == 0 ? high[0] - n : low[1] + n, 16U << pillar};
        for (int e = 0; e < 4; ++e) corner.lines |= edges[e][pillar] == corner.vertex ? 1U << e : 0;
        polygon.push_back(corner);
      }
    };
    add_end(0);
    if (cross(0, 1)) add_crossing(0, 1);
    add_end(1);
    if (cross(2, 3)) add_crossing(2, 3);
    for (const Triangle& triangle : triangles_of(std::move(polygon), points_))
      wall_.pieces.push_back({triangle, slabs_});
  }

 private:
  /// Climbs both pillars evenly. All walls of a slab then agree on an order of its vertices.
  void zip(const Edge& low, const Edge& high, bool is_mirrored) {
    const auto next_share = [&](const Edge& at, int pillar) {
      if (at[pillar] == high[pillar]) return 2.0;
      const double base = points_[low[pillar]].z;
      return (points_[at[pillar] + 1].z - base) / (points_[high[pillar]].z - base);
    };
    for (Edge at = low; at != high;) {
      const double first = next_share(at, 0), second = next_share(at, 1);
      const int pillar = first < second || (first == second && is_mirrored) ? 0 : 1;
      wall_.pieces.push_back({{at[0], at[1], at[pillar] + 1}, slabs_});
      ++at[pillar];
    }
  }

  Index crossing(const Edge& left, const Edge& right) {
    const auto [place, is_new] = known_.try_emplace({left, right}, Index(points_.size()));
    if (!is_new) return place->second;
    const double before = points_[left[0]].z - points_[right[0]].z,
                 after = points_[left[1]].z - points_[right[1]].z;
    const double share = before / (before - after);
    const auto on = [&](const Edge& edge) {
      return points_[edge[0]] + share * (points_[edge[1]] - points_[edge[0]]);
    };
    // Between pillars that are skew, the two edges pass each other at a small distance.
    const Vec3 point = 0.5 * (on(left) + on(right));
    points_.push_back(point);
    return wall_.crossings[left][share] = wall_.crossings[right][share] = place->second;
  }

  Wall& wall_;
  std::vector<Vec3>& points_;
  std::array<Index, 2> slabs_{};
  std::map<std::array<Edge, 2>, Index> known_;
};

}  // namespace

Wall::Wall(const std::array<WallSide, 2>& sides, std::vector<Vec3>& points) {
  WallCutter cutter(*this, points);
  const std::vector<Band> rights = bands_of(sides[1]);
  auto first = rights.begin();
  for (const Band& left : bands_of(sides[0])) {
    while (is_nowhere_above(first->high, left.low)) ++first;
    for (auto right = first; right != rights.end() && !is_nowhere_above(left.high, right->low);
         ++right) {
      if (left.slab == kNone && right->slab == kNone) continue;
      const Slab& slab =
          left.slab != kNone ? sides[0].slabs[left.slab] : sides[1].slabs[right->slab];
      cutter.add_piece(left, *right, slab.is_mirrored);
    }
  }
}

}  // namespace anisotet
