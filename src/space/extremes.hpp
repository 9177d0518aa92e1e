#pragma once

#include "space/mesh_function.hpp"

namespace anisotet {

struct Extreme {
  double value;
  Barycentric at;
};

struct Extremes {
  Extreme least, most;
};

/// The exact range of a polynomial of degree 1 or 2 over a whole segment, triangle or tetrahedron.
Extremes extremes_of(const Basis& basis, const LocalValues& coefficients);

/// The least and the greatest value anywhere in the mesh.
std::pair<double, double> whole_range(const MeshFunction& u);

}  // namespace anisotet
