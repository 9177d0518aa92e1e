#pragma once

#include "transient/stepper.hpp"

namespace anisotet {

/// How large a solution is at one time, counted from a level.
struct Sizes {
  double norm = 0, mean = 0;  ///< The root of the integral of s times its square; that of its size.
  double range = 0, flow = 0;

  /// Makes each at least a share of the other's.
  void raise_to(double share, const Sizes& other) {
    norm = std::max(norm, share * other.norm);
    mean = std::max(mean, share * other.mean);
    range = std::max(range, share * other.range);
    flow = std::max(flow, share * other.flow);
  }
};

/// The initial value if that is one number, and otherwise the mean of u.
double level_of(const Timeline& timeline, const Equations& equations, std::span<const double> u);

/// The integrals of s times the size of a function, and times its square.
double held_size(const Equations& equations, std::span<const double> values);
double stored_square(const Equations& equations, std::span<const double> values);

/// `u` is the advance's, or that within the bounds.
Sizes sizes_of(const Equations& equations, const Advance& advance, std::span<const double> u,
               double level);

}  // namespace anisotet
