#include "mesh/spread/spread.hpp"

#include <fmt/format.h>

#include <numeric>

#include "anisotet/error.hpp"
#include "mesh/curved_edges.hpp"
#include "mesh/elements.hpp"
#include "mesh/keep_vertices.hpp"
#include "mesh/spread/bisection.hpp"
#include "mesh/spread/listed.hpp"

namespace anisotet {
namespace {

/// A rank with no part of the mesh does not know its groups and fields.
void agree_on_names(Team& team, Mesh& mesh) {
  const auto of_first = [&](auto list) {
    return team.first(list.empty() ? std::nullopt : std::optional(list)).value_or(list);
  };
  std::vector<std::tuple<int, int, std::string, std::vector<int>>> groups;
  for (const auto& [dimension, number, name, tags] : std::exchange(mesh.groups, {}))
    groups.emplace_back(dimension, number, name, tags);
  for (const auto& [dimension, number, name, tags] : of_first(groups))
    mesh.groups.push_back({dimension, number, name, tags});
  for (std::vector<Field>* fields : {&mesh.point_fields, &mesh.cell_fields}) {
    std::vector<std::pair<std::string, int>> own;
    for (const Field& field : *fields) own.emplace_back(field.name, field.components);
    const auto agreed = of_first(own);
    if (agreed == own) continue;
    if (!mesh.tets.empty())
      throw InputError(
          "the parts of the mesh have different fields; give each the same, in one order");
    fields->clear();
    for (const auto& [name, components] : agreed) fields->push_back({name, components, {}});
  }
}

/// To the ranks that own them, and to the other owners of their vertices.
std::vector<Route> routes_of_tets(Team& team, const Mesh& mesh, const std::vector<int>& owners) {
  const auto lowest = [&](const Tet& tet) {
    return std::min({owners[tet[0]], owners[tet[1]], owners[tet[2]], owners[tet[3]]});
  };
  std::vector<int> takers(mesh.tets.size());
  const auto copies =
      parallel_collect<std::pair<int, Index>>(takers.size(), [&](auto& found, std::size_t t) {
        const Tet& tet = mesh.tets[t];
        takers[t] = lowest(tet);
        for (int k = 0; k < 4; ++k) {
          const int owner = owners[tet[k]];
          if (owner != takers[t] && std::none_of(tet.begin(), tet.begin() + k,
                                                 [&](Index v) { return owners[v] == owner; }))
            found.emplace_back(owner, Index(t));
        }
      });
  std::vector<Route> routes;
  routes.emplace_back(team, takers.size(), [&](std::size_t t) { return takers[t]; });
  routes.emplace_back(team, group_into_rows(team.size(), [&](const auto& put) {
                        for (const auto& [rank, t] : copies) put(rank, t);
                      }));
  return routes;
}

std::vector<int> owners_of(const std::vector<Vec3>& points, const Bisection& planes) {
  std::vector<int> owners(points.size());
  parallel_for(owners.size(), [&](std::size_t v) { owners[v] = planes.cell_at(points[v]); });
  return owners;
}

Halo halo_of(Team& team, const Mesh& mesh, const Bisection& planes, const Delivery& delivery,
             const std::vector<Global>& numbers) {
  return {team, owners_of(mesh.points, planes), [&](Index v) { return numbers[v]; },
          [&](Global number) {
            if (const Index v = delivery.places().find(number); v != kNone) return v;
            throw InputError(fmt::format(
                "the parts of the mesh give vertex {} different places; give it the same in all",
                number));
          }};
}

void deliver_required(const Mesh& from, const Delivery& delivery, Mesh& to) {
  Team& team = team_of(to);
  if (team.any(!from.required.tets.empty())) {
    const std::vector<std::uint8_t> marks = marks_at(from.required.tets, from.tets.size());
    to.required.tets = positions_of(delivery.on_tets([&](Index t) { return marks[t]; }));
  }
  if (!team.any(!from.required.points.empty())) return;
  // The rank that lists a vertex may have none of its tetrahedra.
  const std::vector<Index>& listed = from.required.points;
  const Route route(team, listed.size(), [&](std::size_t i) {
    return to.share->planes->cell_at(from.points[listed[i]]);
  });
  std::vector<std::uint8_t> marks(to.points.size());
  for (const Global number :
       route.carry_each([&](Index i) { return delivery.sent_numbers()[listed[i]]; })) {
    if (const Index v = delivery.places().find(number); v != kNone) marks[v] = 1;
  }
  vertex_halo(to).refresh(marks);
  to.required.points = positions_of(marks);
}

}  // namespace

Spreading spread(Team& team, LooseMesh loose, const Bisection* earlier, std::optional<int> ranks) {
  Mesh& from = loose.mesh;
  agree_on_names(team, from);
  Share share;
  share.all_tets = team.sum(from.tets.size());
  const auto sample_of = [&](std::size_t t) {
    return Bisection::Sample{corners(from, from.tets[t]), 1};
  };
  share.planes = std::make_shared<Bisection>(
      team, draw_samples(team, from.tets.size(), share.all_tets, sample_of),
      ranks.value_or(team.size()), earlier);
  const std::vector<int> owners = owners_of(from.points, *share.planes);
  std::vector<Route> routes = routes_of_tets(team, from, owners);
  share.own_tets = routes[0].arrivals();
  Delivery delivery(from, std::move(loose.numbers), std::move(routes));

  Mesh mesh = delivery.bare_mesh(from);
  delivery.add_fields(from, mesh);
  const Global first = team.before(from.tets.size());
  share.tet_numbers =
      std::make_shared<std::vector<Global>>(delivery.on_tets([&](Index t) { return first + t; }));
  const std::vector<Global> numbers = delivery.at_vertices(delivery.sent_numbers());
  share.vertices = halo_of(team, mesh, *share.planes, delivery, numbers);
  share.box = joined_box(team, bounding_box(mesh));
  mesh.share = std::make_shared<Share>(std::move(share));

  for (Field& field : mesh.point_fields) vertex_halo(mesh).refresh(field.values, field.components);
  deliver_required(from, delivery, mesh);
  const bool has_strays =
      deliver_listed({from, delivery.sent_numbers(), owners}, delivery.places(), mesh);
  mesh.groups = std::move(from.groups);
  mesh.curved_edges = team.joined(std::move(from.curved_edges));
  sort_curved_edges(mesh.curved_edges);
  return {std::move(mesh), std::move(delivery), has_strays};
}

Spreading spread_from_leader(Team& team, Mesh whole) {
  if (!team.leads()) whole = {};
  std::vector<Global> numbers(whole.points.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  return spread(team, {std::move(whole), std::move(numbers)});
}

Mesh gather(const Mesh& mesh) {
  if (!mesh.share) return mesh;
  Spreading whole = spread(team_of(mesh), own_part(mesh), nullptr, 1);
  whole.mesh.share = nullptr;
  std::vector<Index> order(whole.mesh.points.size());
  for (Index v = 0; v < std::ssize(order); ++v) order[v] = whole.delivery.places().find(v);
  keep_vertices(whole.mesh, order);
  return std::move(whole.mesh);
}

}  // namespace anisotet
