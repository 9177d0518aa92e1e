#include "mesh/spread/split_parts.hpp"

#include <algorithm>

#include "mesh/adjacency.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/share.hpp"
#include "mesh/spread/spread.hpp"

namespace anisotet {
namespace {

/// By the numbers that all ranks know.
struct NumberedSplit {
  std::array<Global, 2> ends;
  Global vertex;
  double share;
};

/// Tells each rank the splits in its own tetrahedra, in an order that is the same on all.
std::vector<NumberedSplit> splits_in_own_tets(const Mesh& mesh, std::span<const EdgeSplit> splits) {
  const Halo& halo = vertex_halo(mesh);
  Team& team = halo.team();
  const std::vector<Global> numbers = halo.numbers(mesh.points.size());
  const Global first = Global(vertex_count(mesh)) + team.before(splits.size());
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  std::vector<std::pair<int, Index>> copies;
  for (Index s = 0; s < std::ssize(splits); ++s) {
    if (!halo.owns_cell(splits[s].edge)) continue;
    first_tet_with(mesh, balls, splits[s].edge, [&](Index t) {
      copies.emplace_back(halo.owner_of(mesh.tets[t]), s);
      return false;
    });
  }
  sort_without_repeats(copies);
  const Route route(team, group_into_rows(team.size(), [&](const auto& put) {
                      for (const auto& [rank, s] : copies) put(rank, s);
                    }));
  std::vector<NumberedSplit> own = route.carry_each([&](Index s) {
    const auto [a, b] = splits[s].edge;
    return NumberedSplit{{numbers[a], numbers[b]}, first + s, splits[s].share};
  });
  std::ranges::sort(own, {}, [](const NumberedSplit& split) {
    return std::pair{std::abs(split.share - 0.5), split.vertex};
  });
  return own;
}

}  // namespace

void split_spread_edges(Mesh& mesh, std::span<const EdgeSplit> splits,
                        std::vector<double>& values) {
  Team& team = team_of(mesh);
  const std::vector<NumberedSplit> numbered = splits_in_own_tets(mesh, splits);
  std::vector<Index> kept;
  LooseMesh part = own_part(mesh, &kept);
  mesh = {};
  NumberTable places(kept.size());
  for (Index v = 0; v < std::ssize(kept); ++v) places.add(part.numbers[v], v);
  std::vector<EdgeSplit> own;
  for (const auto& [ends, vertex, share] : numbered) {
    own.push_back({{places.find(ends[0]), places.find(ends[1])}, share});
    part.numbers.push_back(vertex);
  }
  split_edges(part.mesh, own);
  keep_rows(values, kept);
  values.resize(part.numbers.size());
  Spreading spreading = spread(team, std::move(part));
  mesh = std::move(spreading.mesh);
  values = spreading.delivery.at_vertices(values);
}

}  // namespace anisotet
