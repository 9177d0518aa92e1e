#include "grids/fill_columns.hpp"

#include <algorithm>

#include "core/watch.hpp"
#include "grids/wall.hpp"
#include "mesh/convex_polygon.hpp"
#include "mesh/orientation.hpp"
#include "mesh/star_centre.hpp"

namespace anisotet {
namespace {

/// Three posts of a column, anticlockwise as seen from above.
using Sector = std::array<int, 3>;

/// One slab in one sector, with the triangles of its walls. Their normals point outwards.
struct SlabPart {
  Triangle low, high;
  std::vector<Triangle> sides;
};

class ColumnFiller {
 public:
  ColumnFiller(const CornerGrid& grid, Columns columns)
      : grid_(grid), stacks_(std::move(columns.stacks)) {
    made_.mesh.points = std::move(columns.points);
    double area = 0;
    for (const std::vector<Slab>& stack : stacks_)
      area += plan_area(stack, {0, 1, 3}) + plan_area(stack, {0, 3, 2});
    is_left_handed_ = area < 0;
  }

  FilledColumns fill() && {
    for (std::size_t column = 0; column < stacks_.size(); ++column) {
      heed_stop();
      if (stacks_[column].empty()) continue;
      for (const Sector& sector : sectors_of(stacks_[column])) fill_sector(Index(column), sector);
      // No later column looks onto a wall that begins at an earlier pillar.
      walls_.erase(walls_.begin(), walls_.lower_bound({pillar_of(Index(column), 0) + 1, 0}));
    }
    return std::move(made_);
  }

 private:
  /// The least of any level, but for the grid's hand.
  double plan_area(const std::vector<Slab>& stack, const Sector& sector) const {
    double least = stack.empty() ? 0 : kInfinity;
    for (const Slab& slab : stack) {
      for (const Level& level : {slab.low, slab.high}) {
        const double area = area_vector(corners(made_.mesh, triangle_at(level, sector))).z;
        least = std::min(least, is_left_handed_ ? -area : area);
      }
    }
    return least;
  }

  static Triangle triangle_at(const Level& level, const Sector& sector) {
    return {level[sector[0]], level[sector[1]], level[sector[2]]};
  }

  std::vector<Sector> sectors_of(const std::vector<Slab>& stack) const {
    std::vector<Sector> sectors{{0, 1, 3}, {0, 3, 2}};
    const std::vector<Sector> other_way{{0, 1, 2}, {1, 3, 2}};
    const auto least = [&](const std::vector<Sector>& own) {
      return std::min(plan_area(stack, own[0]), plan_area(stack, own[1]));
    };
    if (least(sectors) < 0.5 * least(other_way)) sectors = other_way;
    if (stack[0].low[kMiddlePost] != kNone)
      sectors = {
          {0, 1, kMiddlePost}, {1, 3, kMiddlePost}, {3, 2, kMiddlePost}, {2, 0, kMiddlePost}};
    for (Sector& sector : sectors) {
      if (is_left_handed_) std::swap(sector[1], sector[2]);
    }
    return sectors;
  }

  Index pillar_of(Index column, int post) const {
    return post == kMiddlePost ? Index(grid_.pillars.size()) + column
                               : grid_.pillar_of(grid_.all()[column], post);
  }

  /// A wall as one sector sees it.
  struct SeenWall {
    const Wall* wall;
    int side;  ///< The sector's, which is 0 if it runs along the wall's own direction.
    int tag;   ///< Of its faces with nothing behind them.
  };

  SeenWall wall_of(Index column, int from, int to) {
    const int side = pillar_of(column, from) < pillar_of(column, to) ? 0 : 1;
    const std::array<int, 2> posts{side == 0 ? from : to, side == 0 ? to : from};
    std::array<WallSide, 2> sides{{{stacks_[column], posts}, {stacks_[column], posts}}};
    int tag = kSealedFace;
    if (const int along = from ^ to; posts[1] != kMiddlePost && along != 3) {
      const int axis = along == 1 ? 1 : 0, far = from >> axis & 1;
      CellPlace beside = grid_.all()[column];
      beside[axis] += 2 * far - 1;
      if (beside[axis] < 0 || beside[axis] == grid_.counts[axis]) {
        sides[1 - side].slabs = {};
        tag = 1 + 2 * axis + far;
      } else {
        sides[1 - side] = {stacks_[grid_.cell(beside)],
                           {posts[0] ^ 1 << axis, posts[1] ^ 1 << axis}};
      }
    }
    const Edge key{pillar_of(column, posts[0]), pillar_of(column, posts[1])};
    return {&walls_.try_emplace(key, sides, made_.mesh.points).first->second, side, tag};
  }

  /// With their normals upwards.
  std::vector<Triangle> level_triangles(const Triangle& level,
                                        const std::array<SeenWall, 3>& walls) const {
    std::vector<OutlineCorner> polygon;
    for (int k = 0; k < 3; ++k) {
      polygon.push_back({level[k], 1U << k | 1U << (k + 2) % 3});
      const auto [wall, side, tag] = walls[k];
      const auto found = wall->crossings.find({level[(k + side) % 3], level[(k + 1 - side) % 3]});
      if (found == wall->crossings.end()) continue;
      for (const auto& [share, vertex] : found->second) polygon.push_back({vertex, 1U << k});
      if (side == 1) std::reverse(polygon.end() - std::ssize(found->second), polygon.end());
    }
    return triangles_of(std::move(polygon), made_.mesh.points);
  }

  static Triangle turned(Triangle triangle) { return {triangle[1], triangle[0], triangle[2]}; }

  void add_outer(const Triangle& triangle, int tag) {
    made_.mesh.triangles.push_back(triangle);
    made_.mesh.triangle_tags.push_back(tag);
  }

  void fill_sector(Index column, const Sector& sector) {
    const std::vector<Slab>& stack = stacks_[column];
    std::vector<SlabPart> parts;
    parts.reserve(stack.size());
    for (const Slab& slab : stack)
      parts.push_back({triangle_at(slab.low, sector), triangle_at(slab.high, sector), {}});
    std::array<SeenWall, 3> walls{};
    for (int k = 0; k < 3; ++k) {
      const auto [wall, side, tag] = walls[k] = wall_of(column, sector[k], sector[(k + 1) % 3]);
      for (const auto& [vertices, slabs] : wall->pieces) {
        if (slabs[side] == kNone) continue;
        parts[slabs[side]].sides.push_back(side == 0 ? vertices : turned(vertices));
        if (slabs[1 - side] == kNone) add_outer(parts[slabs[side]].sides.back(), tag);
      }
    }

    // A slab may be pinched out in this sector alone.
    std::vector<Index> solid;
    for (Index s = 0; s < std::ssize(parts); ++s) {
      if (parts[s].low != parts[s].high) solid.push_back(s);
    }
    for (std::size_t n = 0; n < solid.size(); ++n) {
      const SlabPart& part = parts[solid[n]];
      const bool has_floor = n > 0 && parts[solid[n - 1]].high == part.low,
                 has_roof = n + 1 < solid.size() && parts[solid[n + 1]].low == part.high;
      const bool is_at_base = stack[0].is_at_base && part.low == parts[0].low,
                 is_at_top = stack.back().is_at_top && part.high == parts.back().high;
      std::vector<Triangle> faces = part.sides;
      for (const Triangle& triangle : level_triangles(part.low, walls)) {
        faces.push_back(turned(triangle));
        if (!has_floor) add_outer(faces.back(), is_at_base ? 5 : kSealedFace);
      }
      for (const Triangle& triangle : level_triangles(part.high, walls)) {
        faces.push_back(triangle);
        if (!has_roof) add_outer(triangle, is_at_top ? 6 : kSealedFace);
      }
      if (!climb(part, faces.size() - part.sides.size()) && !fill_from_centre(faces))
        made_.tangled.push_back(stack[solid[n]].cell);
      made_.mesh.regions.resize(made_.mesh.tets.size(), stack[solid[n]].cell);
    }
  }

  /// Lifts one corner of the floor at a time. That needs no new vertex, but the walls may not allow
  /// it.
  bool climb(const SlabPart& part, std::size_t level_faces) {
    std::vector<Tet>& tets = made_.mesh.tets;
    const std::size_t before = tets.size();
    const auto is_side = [&](const Triangle& wanted) {
      return std::ranges::any_of(part.sides, [&](const Triangle& own) {
        return std::ranges::is_permutation(own, wanted);
      });
    };
    Triangle at = part.low;
    for (int k = 0, idle = 0; level_faces == 2 && at != part.high && idle < 3; k = (k + 1) % 3) {
      const Tet tet{at[0], at[1], at[2], at[k] + 1};
      const bool lifts = at[k] < part.high[k] && is_side({at[k], tet[3], at[(k + 1) % 3]}) &&
                         is_side({at[k], tet[3], at[(k + 2) % 3]}) &&
                         is_firm(corners(made_.mesh, tet));
      idle = lifts ? 0 : idle + 1;
      if (!lifts) continue;
      tets.push_back(tet);
      ++at[k];
    }
    if (at != part.high) tets.resize(before);
    return at == part.high;
  }

  bool fill_from_centre(const std::vector<Triangle>& faces) {
    Mesh& mesh = made_.mesh;
    std::vector<std::array<Vec3, 3>> places(faces.size());
    std::ranges::transform(faces, places.begin(),
                           [&](const Triangle& own) { return corners(mesh, own); });
    const auto sees_all = [&](const Vec3& centre) {
      return std::ranges::all_of(places, [&](const auto& p) {
        return is_firm({centre, p[0], p[1], p[2]});
      });
    };
    Vec3 centre = places[0][0];
    for (const auto& p : places) centre += (centroid(p) - places[0][0]) / double(places.size());
    if (!sees_all(centre)) centre = star_centre(places);
    for (const Triangle& face : faces)
      mesh.tets.push_back({Index(mesh.points.size()), face[0], face[1], face[2]});
    mesh.points.push_back(centre);
    return sees_all(centre);
  }

  const CornerGrid& grid_;
  std::vector<std::vector<Slab>> stacks_;
  bool is_left_handed_ = false;
  std::map<Edge, Wall> walls_;  ///< By their pillars.
  FilledColumns made_;
};

}  // namespace

FilledColumns fill_columns(const CornerGrid& grid, Columns columns) {
  return ColumnFiller(grid, std::move(columns)).fill();
}

}  // namespace anisotet
