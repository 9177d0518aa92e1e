#pragma once

#include <algorithm>
#include <cmath>

#include "core/vec3.hpp"

namespace anisotet {

struct RootSearch {
  double start = 0;
  double slope = 1;  ///< A guess at the function's.
  double tolerance = 1e-10;
  double low = -kInfinity, high = kInfinity;  ///< The search ends at these if the root is beyond.
};

/// Where a function that never falls is zero: secant steps, kept inside the bracket once there is
/// one. The result is the last argument that the function was called with.
template <class Function>
double find_root(const Function& f, const RootSearch& search) {
  constexpr double kLongestStep = 20;
  double below = -kInfinity, above = kInfinity, slope = search.slope;
  double x = std::clamp(search.start, search.low, search.high), y = f(x);
  for (int step = 0; step < 80 && std::abs(y) > search.tolerance; ++step) {
    (y < 0 ? below : above) = x;
    double next = x - std::clamp(y / slope, -kLongestStep, kLongestStep);
    if (next <= below || next >= above) next = (below + above) / 2;
    next = std::clamp(next, search.low, search.high);
    if (next == x || !std::isfinite(next)) break;
    const double next_y = f(next);
    slope = std::max((next_y - y) / (next - x), slope / 16);
    x = next;
    y = next_y;
  }
  return x;
}

}  // namespace anisotet
