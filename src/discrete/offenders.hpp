#pragma once

#include "discrete/solve.hpp"

namespace anisotet {

/// The places where a mesh endangers or breaks the bounds.
struct Offenders {
  /// Ascending: the tetrahedra that are obtuse at a positive edge or go out of bounds.
  std::vector<Index> tets;
  std::vector<double> coupling;  ///< For each, the strength of its worst such edge, or zero.
  std::vector<double> excess;    ///< For each, its largest excess, or zero.
};

/// The solution must have been asked for its positive edges.
Offenders offending_elements(const Mesh& mesh, const Problem& problem, const Solution& solution);

}  // namespace anisotet
