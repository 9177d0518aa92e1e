#include "mesh/spread/listed.hpp"

#include "mesh/adjacency.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/keep_vertices.hpp"
#include "mesh/spread/spread.hpp"

namespace anisotet {
namespace {

/// A triangle or an edge on its way.
template <std::size_t N>
struct Record {
  std::array<Global, N> numbers;
  int tag;
  bool required;
};

/// The lists of a mesh's triangles or edges.
template <std::size_t N, class AnyMesh>
auto lists_of(AnyMesh& mesh) {
  if constexpr (N == 3) {
    return std::tie(mesh.triangles, mesh.triangle_tags, mesh.required.triangles);
  } else {
    return std::tie(mesh.edges, mesh.edge_tags, mesh.required.edges);
  }
}

template <std::size_t N>
Rows tets_at_cells(const Mesh& mesh, const std::vector<std::array<Index, N>>& cells) {
  if constexpr (N == 3) {
    return tets_at_listed(mesh, cells);
  } else {
    return cells.empty() ? Rows{} : tets_at_listed(mesh, {}, cells);
  }
}

/// Sends each to the rank that `rank_of(cell)` gives, if any.
template <std::size_t N, class RankOf>
std::vector<Record<N>> send_listed(Team& team, const Mesh& mesh, const std::vector<Global>& numbers,
                                   const RankOf& rank_of) {
  const auto lists = lists_of<N>(mesh);
  const auto& cells = std::get<0>(lists);
  const std::vector<std::uint8_t> is_required = marks_at(std::get<2>(lists), cells.size());
  std::vector<int> takers(cells.size());
  parallel_for(cells.size(), [&](std::size_t c) { takers[c] = rank_of(cells[c]); });
  return Route(team, cells.size(), [&](std::size_t c) { return takers[c]; })
      .carry_each([&](Index c) {
        Record<N> record{{}, std::get<1>(lists)[c], is_required[c] != 0};
        for (std::size_t k = 0; k < N; ++k) record.numbers[k] = numbers[cells[c][k]];
        return record;
      });
}

template <std::size_t N>
std::array<Index, N> cell_of(const Record<N>& record, const NumberTable& places) {
  std::array<Index, N> cell{};
  for (std::size_t k = 0; k < N; ++k) cell[k] = places.find(record.numbers[k]);
  return cell;
}

template <std::size_t N>
void list_records(const std::vector<Record<N>>& records, const NumberTable& places, Mesh& mesh) {
  const auto [cells, tags, required] = lists_of<N>(mesh);
  for (const Record<N>& record : records) {
    if (record.required) required.push_back(Index(cells.size()));
    cells.push_back(cell_of(record, places));
    tags.push_back(record.tag);
  }
}

/// Keeps one of those that several ranks have listed. False if their tags differ.
template <std::size_t N>
bool drop_repeats(std::vector<Record<N>>& records) {
  std::vector<std::pair<std::array<Global, N>, Index>> order;
  for (const Record<N>& record : records)
    std::ranges::sort(order.emplace_back(record.numbers, Index(order.size())).first);
  std::ranges::sort(order);
  std::vector<Index> kept;
  bool agree = true;
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (i == 0 || order[i].first != order[i - 1].first) kept.push_back(order[i].second);
    agree = agree && records[kept.back()].tag == records[order[i].second].tag;
    records[kept.back()].required |= records[order[i].second].required;
  }
  std::ranges::sort(kept);
  keep_rows(records, kept);
  return agree;
}

template <std::size_t N>
bool deliver_cells(const FormerPart& from, const NumberTable& places, Mesh& to) {
  const Halo& halo = vertex_halo(to);
  Team& team = halo.team();
  const auto local = [&](const Record<N>& record) { return cell_of(record, places); };
  const auto owner_of = [&](Index v) { return from.owners[v]; };
  std::vector<Record<N>> own = send_listed<N>(team, from.mesh, from.numbers, [&](const auto& cell) {
    return owner_of(std::ranges::min(cell, {}, owner_of));
  });
  bool has_strays = !drop_repeats(own);
  has_strays |= std::erase_if(own, [&](const Record<N>& record) {
                  return std::ranges::min(local(record)) == kNone;
                }) > 0;

  std::vector<std::array<Index, N>> cells(own.size());
  std::ranges::transform(own, cells.begin(), local);
  const Rows balls = tets_at_cells(to, cells);
  std::vector<std::pair<int, Index>> copies;
  std::vector<int> ranks;
  for (Index c = 0; c < std::ssize(cells); ++c) {
    ranks.clear();
    first_tet_with(to, balls, cells[c], [&](Index t) {
      for (const Index v : to.tets[t]) ranks.push_back(halo.owner(v));
      return false;
    });
    has_strays |= ranks.empty();
    sort_without_repeats(ranks);
    for (const int rank : ranks) copies.emplace_back(rank, c);
  }
  const Route route(team, group_into_rows(team.size(), [&](const auto& put) {
                      for (const auto& [rank, c] : copies) put(rank, c);
                    }));
  list_records(route.carry(own), places, to);
  return team.any(has_strays);
}

/// Each goes from its owner to that of one of its tetrahedra.
template <std::size_t N>
void keep_on_own_tets(const Mesh& mesh, const std::vector<Global>& numbers,
                      const NumberTable& places, Mesh& part) {
  const Halo& halo = vertex_halo(mesh);
  const Rows balls = tets_at_cells(mesh, std::get<0>(lists_of<N>(mesh)));
  const auto rank_of = [&](const auto& cell) {
    return halo.owns_cell(cell) ? halo.owner_of(mesh.tets[first_tet_with(mesh, balls, cell)])
                                : kNone;
  };
  list_records(send_listed<N>(halo.team(), mesh, numbers, rank_of), places, part);
}

}  // namespace

bool deliver_listed(const FormerPart& from, const NumberTable& places, Mesh& to) {
  const bool has_stray_triangles = deliver_cells<3>(from, places, to);
  return deliver_cells<2>(from, places, to) || has_stray_triangles;
}

LooseMesh own_part(const Mesh& mesh, std::vector<Index>* kept_points) {
  const std::vector<Global> numbers = vertex_halo(mesh).numbers(mesh.points.size());
  const auto own = static_cast<std::ptrdiff_t>(own_tets(mesh));
  LooseMesh loose;
  Mesh& part = loose.mesh;
  part.points = mesh.points;
  part.tets.assign(mesh.tets.begin(), mesh.tets.begin() + own);
  part.regions.assign(mesh.regions.begin(), mesh.regions.begin() + own);
  part.point_fields = mesh.point_fields;
  part.point_tags = mesh.point_tags;
  for (const auto& [name, components, values] : mesh.cell_fields) {
    part.cell_fields.push_back(
        {name, components, {values.begin(), values.begin() + own * components}});
  }
  part.groups = mesh.groups;
  part.required.points = mesh.required.points;
  std::ranges::copy_if(mesh.required.tets, std::back_inserter(part.required.tets),
                       [&](Index t) { return t < own; });
  std::vector<Index> kept = drop_unused_points(part);
  NumberTable places(kept.size());
  for (const Index v : kept) {
    places.add(numbers[v], Index(loose.numbers.size()));
    loose.numbers.push_back(numbers[v]);
  }
  keep_on_own_tets<3>(mesh, numbers, places, part);
  keep_on_own_tets<2>(mesh, numbers, places, part);
  if (kept_points) *kept_points = std::move(kept);
  return loose;
}

}  // namespace anisotet
