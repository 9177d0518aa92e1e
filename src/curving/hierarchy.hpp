#pragma once

#include <span>
#include <vector>

#include "core/vec3.hpp"
#include "space/bernstein.hpp"

namespace anisotet {

/// Spreads the shape of each edge and face over an element at the lowest degree that it has. Then
/// the element's higher derivatives stay small, which its accuracy needs (Lenoir, 1986). A node's
/// lift is what it adds to those of the corners, edges and faces around it.
class Hierarchy {
 public:
  explicit Hierarchy(const Basis& basis);

  /// From the lifts of an element's nodes: how far node i has moved, and its Bernstein coefficient.
  Vec3 shift(int i, std::span<const Vec3> lifts) const { return sum(shifts_[i], lifts); }
  Vec3 coefficient(int i, std::span<const Vec3> lifts) const {
    return sum(coefficients_[i], lifts);
  }

 private:
  using Terms = std::vector<std::pair<int, double>>;
  static Vec3 sum(const Terms& terms, std::span<const Vec3> lifts) {
    Vec3 total;
    for (const auto& [j, weight] : terms) total += weight * lifts[j];
    return total;
  }

  std::vector<Terms> shifts_, coefficients_;
};

}  // namespace anisotet
