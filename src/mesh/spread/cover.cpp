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
  Team& team = team_of(mesh);
  Bounds3 box;
  for (const Vec3& p : mesh.points) box.add(p);
  Rows tets;
  std::vector<std::uint64_t> beyond(mesh.points.size());
  for (const Slabs& slabs : team.joined(std::vector<Slabs>{hull.slabs()})) {
    const bool is_left_out =
        covering == Covering::from_others && tets.size() == std::size_t(team.rank());
    if (!is_left_out && own_tets(mesh) > 0 && !misses(slabs, box)) {
      parallel_for(beyond.size(),
                   [&](std::size_t v) { beyond[v] = sides_beyond(slabs, mesh.points[v]); });
      const std::vector<Index> near = parallel_select(own_tets(mesh), [&](std::size_t t) {
        const auto& [a, b, c, d] = mesh.tets[t];
        return (beyond[a] & beyond[b] & beyond[c] & beyond[d]) == 0;
      });
      tets.items.insert(tets.items.end(), near.begin(), near.end());
    }
    tets.offsets.push_back(Index(tets.items.size()));
  }
  std::vector<Route> routes;
  routes.emplace_back(team, std::move(tets));
  return {mesh, vertex_halo(mesh).numbers(mesh.points.size()), std::move(routes)};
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
