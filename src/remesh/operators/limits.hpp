#pragma once

#include "remesh/store/cavity.hpp"

namespace anisotet::remeshing {

/// What a change may leave behind. It may also leave a distortion up to `worsening` times that of
/// the worst element that it replaces.
struct Limits {
  double shortest = 0, longest = kInfinity;  ///< Of new edges.
  double distortion = 0;
  double worsening = 1;

  bool allow(const Score& before, const Score& after) const {
    return after.worst < kInverted && after.worst <= std::max(distortion, worsening * before.worst);
  }
};

/// How a vertex moves. The steps are in the metric.
struct Stride {
  double over;     ///< The factor on the way to the minimum.
  double least;    ///< A step worth taking,
  double notable;  ///< and one that gives the neighbours cause to move too.
};

}  // namespace anisotet::remeshing
