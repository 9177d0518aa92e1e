#pragma once

#include "algebra/laplacian.hpp"

namespace anisotet {

struct Coarsening {
  Grouping aggregates;
  Laplacian matrix;
};

/// Joins strongly coupled rows in pairs, and the pairs again, after Notay, "An aggregation-based
/// algebraic multigrid method" (2010). Rows that a smoother solves alone join nothing.
Coarsening coarsen(const Laplacian& matrix);

}  // namespace anisotet
