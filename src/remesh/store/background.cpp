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

/// Their `numbers` ascend.
std::shared_ptr<const HeldTets> with_borrowed(HeldTets held, const std::vector<Global>& numbers) {
  const auto before = std::ssize(held.borrowed);
  append_exactly(held.borrowed, numbers);
  held.ascending.resize(held.borrowed.size());
  std::iota(held.ascending.begin() + before, held.ascending.end(), Index(before));
  std::ranges::inplace_merge(held.ascending, held.ascending.begin() + before, {},
                             [&](Index i) { return held.borrowed[i]; });
  return std::make_shared<HeldTets>(std::move(held));
}

}  // namespace

Background::Background(Mesh& mesh, MetricField logarithm, std::vector<Tet> neighbours)
    : mesh_(mesh), logarithm_(std::move(logarithm)), own_points_(mesh_.points.size()) {
  if (mesh_.share) {
    held_ = std::make_shared<HeldTets>(
        HeldTets{team_of(mesh_).before(own_tets(mesh_)), Index(own_tets(mesh_)), {}, {}});
    numbers_ = vertex_halo(mesh_).numbers(own_points_);
  }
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
  const std::vector<Index> outside =
      covered_ ? vertices_outside(*covered_, mesh.nodes) : std::vector<Index>();
  if (covered_ && !team_of(mesh_).any(!outside.empty())) return;
  std::vector<Tet> neighbours = std::move(*locator_).take_neighbours();
  locator_.reset();
  if (std::exchange(planes_, mesh.border.planes) == mesh.border.planes) {
    // The borders will swing back to where they have been.
    Hull more = hull_around(mesh, outside);
    covered_->add(more);
    more.drop_cell();
    borrow(more);
  } else {
    covered_ = is_held_whole(mesh_) ? Hull() : hull_with_swing(mesh);
    give_back(neighbours);
    release_freed_memory();
    borrow(*covered_);
  }
  complete_neighbours(mesh_, neighbours);
  start_sampling(std::move(neighbours));
}

void Background::give_back(std::vector<Tet>& neighbours) {
  const Index own = held_->own;
  held_ = std::make_shared<HeldTets>(HeldTets{held_->first, own, {}, {}});
  numbers_.resize(own_points_);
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
  const Delivery delivery = cover_from_others(mesh_, numbers_, hull);
  Mesh lent = delivery.bare_mesh(mesh_);
  const MetricField logarithm = delivery.metric(logarithm_);
  const std::vector<Index> places = add_vertices(delivery.at_vertices(numbers_), lent, logarithm);

  std::vector<Global> numbers = delivery.on_tets([&](Index t) { return held_->first + t; });
  const std::vector<Index> fresh = parallel_select(
      numbers.size(), [&](std::size_t t) { return held_->find(numbers[t]) == kNone; });
  keep_rows(numbers, fresh);
  keep_rows(lent.tets, fresh);
  keep_rows(lent.regions, fresh);
  held_ = with_borrowed(*held_, numbers);

  const bool jumps = team_of(mesh_).any(!logarithm_.sides.empty());
  for (std::size_t t = 0; t < lent.tets.size(); ++t) {
    for (Index& v : lent.tets[t]) {
      const Sym3& own = logarithm.at(v, lent.regions[t]);
      v = places[v];
      if (jumps && own != logarithm_.at_vertex[v])
        logarithm_.sides.push_back({v, lent.regions[t], own});
    }
  }
  logarithm_.sort_sides();
  append_exactly(mesh_.tets, lent.tets);
  append_exactly(mesh_.regions, lent.regions);
}

/// Returns the place of each, which it may have had before.
std::vector<Index> Background::add_vertices(const std::vector<Global>& numbers, const Mesh& lent,
                                            const MetricField& logarithm) {
  const Halo& halo = vertex_halo(mesh_);
  NumberTable known;
  for (const auto shared : {halo.lent(), halo.ghosts()}) {
    for (const Index v : shared) known.add(numbers_[v], v);
  }
  for (auto v = Index(own_points_); v < std::ssize(numbers_); ++v) known.add(numbers_[v], v);
  std::vector<Index> places(numbers.size());
  std::ranges::transform(numbers, places.begin(), [&](Global n) { return known.find(n); });

  const std::size_t count = numbers_.size() + std::ranges::count(places, kNone);
  numbers_.reserve(count);
  mesh_.points.reserve(count);
  logarithm_.at_vertex.reserve(count);
  for (std::size_t v = 0; v < places.size(); ++v) {
    if (places[v] != kNone) continue;
    places[v] = Index(numbers_.size());
    numbers_.push_back(numbers[v]);
    mesh_.points.push_back(lent.points[v]);
    logarithm_.at_vertex.push_back(logarithm.at_vertex[v]);
  }
  return places;
}

}  // namespace anisotet::remeshing
