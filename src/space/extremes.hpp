#pragma once

#include <optional>
#include "space/mesh_function.hpp"

namespace anisotet {

struct Extreme {
  double value;
  Barycentric at;
};

struct Extremes {
  Extreme least, most;
};

/// How far a search above degree 2 must go.
struct ExtremeSearch {
  std::optional<double> level{};  ///< It may end once the extreme is known not to pass this.
  /// It also ends once the extreme is known to pass it, and soon in any case. Where a rough search
  /// finds a polynomial within a level, so does any other.
  bool is_rough = false;
};

/// The least value if the sign is 1, and the greatest if it is -1. No value is beyond the result.
Extreme extreme_of(const Basis& basis, const LocalValues& coefficients, double sign,
                   const ExtremeSearch& search = {});

/// The range of a polynomial over a whole segment, triangle or tetrahedron. Up to degree 2 it is
/// exact. Beyond, it holds all values, and is hardly wider unless an extreme lies along a curve.
Extremes extremes_of(const Basis& basis, const LocalValues& coefficients);

/// The least and the greatest value anywhere in the mesh.
std::pair<double, double> whole_range(const MeshFunction& u);

}  // namespace anisotet
