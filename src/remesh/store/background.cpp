#include "remesh/store/background.hpp"

#include <numeric>

#include "mesh/adjacency.hpp"
#include "remesh/store/rank_hull.hpp"

namespace anisotet::remeshing {
namespace {

/// Finds those of the tetrahedra that `neighbours` lacks, and links the others to them.
void complete_neighbours(Mesh& mesh, std::vector<Tet>& neighbours) {
  const std::size_t known = neighbours.size();
  const std::vector<Index> open = parallel_select(mesh.tets.size(), [&](std::size_t t) {
    return t >= known || std::ranges::count(neighbours[t], kNone) > 0;
  });
  std::vector<Tet> chosen;
  chosen.reserve(open.size());
  for (const Index t : open) chosen.push_back(mesh.tets[t]);
  mesh.tets.swap(chosen);
  const std::vector<Tet> among = tet_neighbours(mesh);
  mesh.tets.swap(chosen);
  neighbours.reserve(mesh.tets.size());
  neighbours.resize(mesh.tets.size(), {kNone, kNone, kNone, kNone});
  parallel_for(open.size(), [&](std::size_t i) {
    for (int k = 0; k < 4; ++k) {
      if (among[i][k] != kNone) neighbours[open[i]][k] = open[among[i][k]];
    }
  });
}

}  // namespace

Background::Background(Mesh& mesh, MetricField logarithm, std::vector<Tet> neighbours)
    : mesh_(mesh), logarithm_(std::move(logarithm)), own_points_(mesh_.points.size()) {
  if (mesh_.share)
    held_ = std::make_shared<HeldTets>(
        HeldTets{team_of(mesh_).before(own_tets(mesh_)), Index(own_tets(mesh_)), {}});
  start_sampling(std::move(neighbours));
}

void Background::start_sampling(std::vector<Tet> neighbours) {
  locator_.emplace(mesh_, std::move(neighbours));
  first_sides_.assign(logarithm_.sides.empty() ? 0 : mesh_.points.size() + 1, 0);
  for (const MetricField::Side& side : logarithm_.sides) ++first_sides_[side.vertex + 1];
  std::partial_sum(first_sides_.begin(), first_sides_.end(), first_sides_.begin());
}

std::array<Sym3, 4> Background::logarithms_at(Index tet) const {
  const auto& [a, b, c, d] = mesh_.tets[tet];
  const bool jumps = !first_sides_.empty();
  const auto at = [&](Index v) -> const Sym3& {
    for (Index s = jumps ? first_sides_[v] : 0; jumps && s < first_sides_[v + 1]; ++s) {
      if (logarithm_.sides[s].region == mesh_.regions[tet]) return logarithm_.sides[s].tensor;
    }
    return logarithm_.at_vertex[v];
  };
  return {at(a), at(b), at(c), at(d)};
}

void Background::cover(const WorkMesh& mesh) {
  Team& team = team_of(mesh_);
  if (covered_ && !team.any(!holds_all(*covered_, mesh.nodes))) return;
  Hull hull = is_held_whole(mesh_) ? Hull() : hull_with_swing(mesh);
  // Until there are new planes, the borders swing back to where they have been.
  if (planes_ == mesh.border.planes) hull.add(*covered_);
  planes_ = mesh.border.planes;
  covered_ = std::move(hull);
  std::vector<Tet> neighbours = std::move(*locator_).take_neighbours();
  locator_.reset();
  give_back(neighbours);
  release_freed_memory();
  borrow(*covered_);
  complete_neighbours(mesh_, neighbours);
  start_sampling(std::move(neighbours));
}

void Background::give_back(std::vector<Tet>& neighbours) {
  const Index own = held_->own;
  mesh_.points.resize(own_points_);
  logarithm_.at_vertex.resize(own_points_);
  std::erase_if(logarithm_.sides, [&](const MetricField::Side& side) {
    return std::size_t(side.vertex) >= own_points_;
  });
  mesh_.tets.resize(own);
  mesh_.regions.resize(own);
  neighbours.resize(own);
  parallel_for(own, [&](std::size_t t) {
    for (Index& across : neighbours[t]) across = across < own ? across : kNone;
  });
}

void Background::borrow(const Hull& hull) {
  const Delivery delivery = anisotet::cover(mesh_, hull, Covering::from_others);
  Mesh borrowed = delivery.bare_mesh(mesh_);
  const MetricField logarithm = delivery.metric(logarithm_);
  held_ = std::make_shared<HeldTets>(HeldTets{
      held_->first, held_->own, delivery.on_tets([&](Index t) { return held_->first + t; })});

  std::vector<Index> places(borrowed.points.size(), kNone);
  const Halo& halo = vertex_halo(mesh_);
  for (const auto known : {halo.lent(), halo.ghosts()}) {
    for (const Index v : known) {
      if (const Index same = delivery.places().find(delivery.sent_numbers()[v]); same != kNone)
        places[same] = v;
    }
  }
  const std::size_t points = own_points_ + std::ranges::count(places, kNone);
  mesh_.points.reserve(points);
  logarithm_.at_vertex.reserve(points);
  for (std::size_t v = 0; v < places.size(); ++v) {
    if (places[v] != kNone) continue;
    places[v] = Index(mesh_.points.size());
    mesh_.points.push_back(borrowed.points[v]);
    logarithm_.at_vertex.push_back(logarithm.at_vertex[v]);
  }
  const bool jumps = halo.team().any(!logarithm_.sides.empty());
  for (std::size_t t = 0; t < borrowed.tets.size(); ++t) {
    for (Index& v : borrowed.tets[t]) {
      const Sym3& own = logarithm.at(v, borrowed.regions[t]);
      v = places[v];
      if (jumps && own != logarithm_.at_vertex[v])
        logarithm_.sides.push_back({v, borrowed.regions[t], own});
    }
  }
  logarithm_.sort_sides();
  append_exactly(mesh_.tets, borrowed.tets);
  append_exactly(mesh_.regions, borrowed.regions);
}

}  // namespace anisotet::remeshing
