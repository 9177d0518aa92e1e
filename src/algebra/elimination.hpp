#pragma once

#include <vector>

#include "algebra/laplacian.hpp"

namespace anisotet {

/// The order in which a matrix's rows are eliminated, and where its Cholesky factor has entries.
struct Elimination {
  /// Columns of the factor that follow each other, and are stored with the same rows.
  struct Supernode {
    Index first, columns;
    Index parent;
    std::vector<Index> rows;  ///< Ascending, from its own columns on.
  };
  std::vector<Index> order;           ///< The matrix's row for each of the factor's.
  std::vector<Supernode> supernodes;  ///< Each follows all that depend on it directly.
  double entries = 0, multiplications = 0;
};

/// In the order of the rows' turns, or without any in that of approximate least degree.
Elimination plan_elimination(const Rows& graph, std::span<const Index> turns);

}  // namespace anisotet
