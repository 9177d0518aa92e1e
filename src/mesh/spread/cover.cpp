#include "mesh/spread/cover.hpp"

#include "mesh/elements.hpp"

namespace anisotet {
namespace {

enum class Covering { whole, from_others };

/// The hulls of the ranks that this one's points may lie in, by rank.
std::map<int, Packed> hulls_near(Team& team, const Hull& hull, const std::vector<Vec3>& points) {
  std::map<int, std::size_t> near;
  std::vector<Team::Letter> letters;
  const std::vector<Bounds3> boxes = team.joined(std::vector{box_around(points)});
  for (int rank = 0; rank < team.size(); ++rank) {
    if (rank == team.rank() || !hull.may_meet(boxes[rank])) continue;
    near[rank] = 1;
    letters.push_back({rank, hull.bytes_within(boxes[rank])});
  }
  std::vector<int> senders;
  for (const auto& [rank, count] : team.announce(near)) senders.push_back(rank);
  std::vector<Packed> received = team.transfer(std::move(letters), senders);
  std::map<int, Packed> hulls;
  for (std::size_t i = 0; i < senders.size(); ++i) hulls[senders[i]] = std::move(received[i]);
  return hulls;
}

/// Each goes to the ranks whose hulls it may meet.
Route route_to_hulls(Team& team, const Hull& own, Covering covering,
                     const std::vector<Vec3>& points, std::span<const Tet> tets) {
  const std::map<int, Packed> hulls = hulls_near(team, own, points);
  Rows going;
  for (int rank = 0; rank < team.size(); ++rank) {
    if (hulls.contains(rank))
      append_exactly(going.items, Hull(hulls.at(rank)).meeting(points, tets));
    if (rank == team.rank() && covering == Covering::whole)
      append_exactly(going.items, own.meeting(points, tets));
    going.offsets.push_back(Index(going.items.size()));
  }
  return {team, std::move(going)};
}

Delivery deliver_to_hulls(const Mesh& mesh, std::vector<Global> numbers, const Hull& hull,
                          Covering covering) {
  std::vector<Route> routes;
  routes.push_back(route_to_hulls(team_of(mesh), hull, covering, mesh.points,
                                  std::span(mesh.tets).first(own_tets(mesh))));
  return {mesh, std::move(numbers), std::move(routes)};
}

Hull hull_of(const Mesh& mesh) {
  Hull hull(*mesh.share->planes, team_of(mesh).rank());
  std::vector<Tet> outlying;
  std::ranges::copy_if(mesh.tets, std::back_inserter(outlying), [&](const Tet& tet) {
    return std::ranges::any_of(tet, [&](Index v) { return !vertex_halo(mesh).owns(v); });
  });
  hull.add(mesh.points, outlying);
  return hull;
}

}  // namespace

bool is_held_whole(const Mesh& mesh) { return element_count(mesh) <= 20000; }

Delivery cover(const Mesh& mesh, const Mesh& other) {
  // A whole rank may lie outside the facets of a coarse mesh.
  return deliver_to_hulls(mesh, vertex_halo(mesh).numbers(mesh.points.size()),
                          is_held_whole(mesh) ? Hull() : hull_of(other), Covering::whole);
}

Delivery cover_from_others(const Mesh& mesh, std::vector<Global> numbers, const Hull& hull) {
  return deliver_to_hulls(mesh, std::move(numbers), hull, Covering::from_others);
}

std::vector<Facet> cover(Team& team, const std::vector<Facet>& own, const Hull& hull) {
  std::vector<Vec3> points;
  std::vector<Tet> flat;
  for (const Facet& facet : own) {
    const auto first = Index(points.size());
    flat.push_back({first, first + 1, first + 2, first + 2});
    points.insert(points.end(), facet.begin(), facet.end());
  }
  return route_to_hulls(team, hull, Covering::whole, points, flat).carry(own);
}

}  // namespace anisotet
