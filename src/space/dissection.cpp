#include "space/dissection.hpp"

#include "algebra/bisection.hpp"
#include "core/parallel.hpp"
#include "mesh/adjacency.hpp"
#include "space/batches.hpp"

namespace anisotet {

Dissection::Dissection(const Mesh& mesh)
    : leaves_(mesh.tets.size()), parents_(2 * mesh.tets.size()) {
  Rows neighbours;
  for (const Tet& across : tet_neighbours(mesh)) {
    std::ranges::remove_copy(across, std::back_inserter(neighbours.items), kNone);
    neighbours.offsets.push_back(Index(neighbours.items.size()));
  }
  if (!leaves_.empty()) dissect(neighbours, first_elements(leaves_.size()), 0);
}

void Dissection::dissect(const Rows& neighbours, const std::vector<Index>& tets, Index first) {
  constexpr std::size_t kFewestToBisect = 8, kFewestForThreads = 500;
  const Index own = first + 2 * Index(tets.size()) - 2;
  if (tets.size() < kFewestToBisect) {
    for (const Index t : tets) {
      leaves_[t] = first;
      parents_[first++] = own;
    }
    return;
  }
  const std::vector<std::uint8_t> sides = bisect_graph(neighbours);
  std::array<std::vector<Index>, 2> halves;
  std::vector<Index> places(tets.size());
  for (std::size_t k = 0; k < tets.size(); ++k) {
    places[k] = Index(halves[sides[k]].size());
    halves[sides[k]].push_back(tets[k]);
  }
  const auto dissect_half = [&](std::size_t side) {
    Rows within;
    within.items.reserve(4 * halves[side].size());
    for (std::size_t k = 0; k < tets.size(); ++k) {
      if (sides[k] != side) continue;
      for (const Index other : neighbours[k]) {
        if (sides[other] == side) within.items.push_back(places[other]);
      }
      within.offsets.push_back(Index(within.items.size()));
    }
    const Index begin = side == 0 ? first : first + 2 * Index(halves[0].size()) - 1;
    dissect(within, halves[side], begin);
    parents_[begin + 2 * halves[side].size() - 2] = own;
  };
  if (tets.size() >= kFewestForThreads) return parallel_tasks(2, dissect_half);
  dissect_half(0);
  dissect_half(1);
}

std::vector<Index> Dissection::turns_of(const Mesh& mesh, const Space& space,
                                        std::size_t nodes) const {
  std::vector<Index> turns(nodes, kNone);
  for (std::size_t t = 0; t < leaves_.size(); ++t) {
    for (const Index node : space.of_tet(mesh, t)) {
      Index &turn = turns[node], other = leaves_[t];
      if (turn == kNone) turn = other;
      while (turn != other) turn < other ? turn = parents_[turn] : other = parents_[other];
    }
  }
  std::ranges::replace(turns, kNone, Index(parents_.size()));
  return turns;
}

}  // namespace anisotet
