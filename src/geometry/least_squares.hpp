#pragma once

#include <span>
#include <vector>

/// Small dense problems. Their matrices are given row by row.
namespace anisotet {

struct NullVector {
  std::vector<double> vector;  ///< Of unit length, with the shortest image.
  double lead = 0;             ///< How many times longer that of any orthogonal one is.
};
NullVector nearest_null_vector(std::span<const double> rows, int columns);

std::vector<double> least_squares(std::span<const double> rows, std::span<const double> targets);

}  // namespace anisotet
