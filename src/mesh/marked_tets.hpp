#pragma once

#include "anisotet/mesh.hpp"
#include "core/parallel.hpp"

namespace anisotet {

template <class Cell>
auto& cell_vertices(Cell& cell) {
  if constexpr (requires { cell.v; }) {
    return cell.v;
  } else {
    return cell;
  }
}

/// The positions of the tetrahedra that have a marked vertex.
template <class Tetrahedron>
std::vector<Index> tets_with_marks(const std::vector<Tetrahedron>& tets,
                                   const std::vector<std::uint8_t>& marks) {
  return parallel_select(tets.size(), [list = tets.data(), marked = marks.data()](std::size_t t) {
    const auto& [a, b, c, d] = cell_vertices(list[t]);
    return (marked[a] | marked[b] | marked[c] | marked[d]) != 0;
  });
}

}  // namespace anisotet
