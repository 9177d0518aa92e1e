#pragma once

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// Removes an edge, whose end a is open, and fills its shell anew, if that raises the cost by less
/// than `allowance`.
bool swap_edge(Part& part, Index a, Index b, double allowance = 0, double longest = kLongest);
/// The same for the face of a tetrahedron opposite its vertex k: two elements become three.
bool swap_face(Part& part, Index tet, int k, double allowance = 0, double longest = kLongest);

}  // namespace anisotet::remeshing
