#pragma once

#include <optional>
#include "adapt/stage.hpp"

namespace anisotet {

/// How many quadratic elements have as many nodes as one of this order.
inline double nodes_beside_quadratic(int order) { return order * order * order / 8.0; }

/// What the next round would be at the present order.
struct NextRound {
  int order;
  double elements;       ///< Of the present mesh.
  double count, needed;  ///< Of the next, and of one that would meet the tolerance.
  double fewest;         ///< That can be trusted.
};

/// A round with a higher order in its place, if that promises to end sooner.
std::optional<MeshOrder> with_higher_order(const NextRound& next, const Finding& finding);

}  // namespace anisotet
