#pragma once

#include "algebra/laplacian.hpp"
#include "core/connected_parts.hpp"

namespace anisotet {

/// The rows that a matrix couples.
inline DisjointSets coupled_rows(const Laplacian& matrix) {
  DisjointSets sets(matrix.size());
  for (Index i = 0; i < Index(matrix.size()); ++i) {
    for (const Index j : matrix.graph[i]) {
      if (j < i) sets.join(i, j);
    }
  }
  return sets;
}

}  // namespace anisotet
