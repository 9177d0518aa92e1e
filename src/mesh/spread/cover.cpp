#include "mesh/spread/cover.hpp"

#include "core/sym3.hpp"
#include "mesh/elements.hpp"
#include "mesh/spread/bisection.hpp"

namespace anisotet {
namespace {

using Slabs = std::vector<Hull::Slab>;

/// One bit for each side of each slab that the point lies beyond. The last slabs of a very deep
/// tree do not count.
std::uint64_t sides_beyond(const Slabs& slabs, const Vec3& point) {
  std::uint64_t bits = 0;
  for (std::size_t k = 0; k < std::min<std::size_t>(slabs.size(), 32); ++k) {
    const double height = dot(slabs[k].normal, point);
    bits = 4 * bits + 2 * (height < slabs[k].low) + (height > slabs[k].high);
  }
  return bits;
}

bool misses(const Slabs& slabs, const Bounds3& box) {
  std::uint64_t common = ~std::uint64_t{0};
  for (int k = 0; k < 8; ++k) {
    common &= sides_beyond(slabs, {(k & 1 ? box.max : box.min).x, (k & 2 ? box.max : box.min).y,
                                   (k & 4 ? box.max : box.min).z});
  }
  return common != 0;
}

/// Each of `count` cells goes to the ranks whose hulls it may meet.
template <class VerticesOf>
Route route_to_hulls(Team& team, const Hull& hull, Covering covering,
                     const std::vector<Vec3>& points, std::size_t count,
                     const VerticesOf& vertices_of) {
  const Bounds3 box = box_around(points);
  Rows cells;
  std::vector<std::uint64_t> beyond(points.size());
  for (const Slabs& slabs : team.joined(std::vector<Slabs>{hull.slabs()})) {
    const bool is_left_out =
        covering == Covering::from_others && cells.size() == std::size_t(team.rank());
    if (!is_left_out && count > 0 && !misses(slabs, box)) {
      parallel_for(beyond.size(),
                   [&](std::size_t v) { beyond[v] = sides_beyond(slabs, points[v]); });
      const std::vector<Index> near = parallel_select(count, [&](std::size_t c) {
        std::uint64_t common = ~std::uint64_t{0};
        for (const auto v : vertices_of(c)) common &= beyond[v];
        return common == 0;
      });
      cells.items.insert(cells.items.end(), near.begin(), near.end());
    }
    cells.offsets.push_back(Index(cells.items.size()));
  }
  return {team, std::move(cells)};
}

}  // namespace

Hull::Hull(const Bisection& planes, int rank) : slabs_{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}} {
  for (const Vec3& normal : planes.normals_of(rank)) slabs_.push_back({normal});
}

void Hull::add(const Vec3& point, const Sym3& inverse_metric, double edges) {
  for (auto& [normal, low, high] : slabs_) {
    const double height = dot(normal, point),
                 reach = edges * std::sqrt(quadratic(inverse_metric, normal));
    low = std::min(low, height - reach);
    high = std::max(high, height + reach);
  }
}

void Hull::cut_down_to(const Hull& outer) {
  for (std::size_t k = 0; k < slabs_.size(); ++k) {
    slabs_[k].low = std::max(slabs_[k].low, outer.slabs_[k].low);
    slabs_[k].high = std::min(slabs_[k].high, outer.slabs_[k].high);
  }
}

bool Hull::holds(const Vec3& point) const { return sides_beyond(slabs_, point) == 0; }

void Hull::widen(double share) {
  for (auto& [normal, low, high] : slabs_) {
    const double margin = high > low ? share * (high - low) : 0;
    low -= margin;
    high += margin;
  }
}

Delivery cover(const Mesh& mesh, const Hull& hull, Covering covering) {
  std::vector<Route> routes;
  routes.push_back(route_to_hulls(team_of(mesh), hull, covering, mesh.points, own_tets(mesh),
                                  [&](std::size_t t) { return mesh.tets[t]; }));
  return {mesh, vertex_halo(mesh).numbers(mesh.points.size()), std::move(routes)};
}

std::vector<Facet> cover(Team& team, const std::vector<Facet>& own, const Hull& hull) {
  std::vector<Vec3> points;
  for (const Facet& facet : own) points.insert(points.end(), facet.begin(), facet.end());
  const auto corners = [](std::size_t f) { return std::array{3 * f, 3 * f + 1, 3 * f + 2}; };
  return route_to_hulls(team, hull, Covering::whole, points, own.size(), corners).carry(own);
}

Delivery cover(const Mesh& mesh, const Mesh& other) {
  // Curved surfaces may have moved a little.
  constexpr double kMargin = 0.01;
  Hull hull(*other.share->planes, team_of(other).rank());
  for (const Vec3& p : other.points) hull.add(p);
  hull.widen(kMargin);
  return cover(mesh, hull);
}

}  // namespace anisotet
