#pragma once

#include <vector>

#include "mesh/elements.hpp"

namespace anisotet {

/// The closed, connected pieces of a surface.
struct Shells {
  std::vector<Index> of_triangle;
  /// For each shell, the one whose body it is a cavity of; kNone for the outside of a body.
  std::vector<Index> hollows;
};

/// From the triangles alone, however they are oriented. Throws InputError, with a place, unless
/// each edge is on exactly two.
Shells find_shells(const Mesh& surface);

}  // namespace anisotet
