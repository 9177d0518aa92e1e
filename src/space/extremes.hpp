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

/// The range of a polynomial over a whole segment, triangle or tetrahedron. Up to degree 2 it is
/// exact. Beyond, it holds all values, and is hardly wider unless an extreme lies along a curve.
Extremes extremes_of(const Basis& basis, const LocalValues& coefficients);

/// The least and the greatest value anywhere in the mesh.
std::pair<double, double> whole_range(const MeshFunction& u);

}  // namespace anisotet
