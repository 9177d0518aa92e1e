#pragma once

#include <string>
#include <vector>

#include "model/problem.hpp"

namespace anisotet {

/// A narrow peak or dip of a formula, which lies between the points of an element's quadrature.
struct HiddenPeak {
  std::vector<Index> vertices;  ///< Of the element.
  Vec3 place;
  Sym3 metric;    ///< In which the peak is one wide, where it is narrow.
  double length;  ///< That of the element's longest edge.
  double share;   ///< About how much of its coefficient's effect it holds.
  const SharpPart* part;
};

/// Whether any coefficient has a sharp part, and whether any such changes in time.
Variation sharp_variation(const Problem& problem);

/// Those of a rank's own elements, at the times of the coefficients. It is found from the ranges of
/// the formulas. Empty on all ranks if they hold less than a share in all.
std::vector<HiddenPeak> hidden_peaks(const Mesh& mesh, const Problem& problem, double least_share);

}  // namespace anisotet
