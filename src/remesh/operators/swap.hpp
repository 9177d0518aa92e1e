#pragma once

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// Which swaps of an edge are worth a try.
struct Prospect {
  int most_added = std::numeric_limits<int>::max();  ///< To the number of elements.
  double least_mean_cost = 0;
  /// The old elements have been smoothed and the new ones have not, so these may cost this share
  /// more. They then count as tried until they change, lest they be swapped straight back.
  double relief = 0;
};

/// Removes an edge, whose end a is open, and fills its shell anew, if that raises the cost by less
/// than `allowance`.
bool swap_edge(Part& part, Index a, Index b, double allowance = 0, double longest = kLongest,
               Prospect prospect = {});
/// The same for the face of a tetrahedron opposite its vertex k: two elements become three.
bool swap_face(Part& part, Index tet, int k, double allowance = 0, double longest = kLongest);

}  // namespace anisotet::remeshing
