#pragma once

#include <vector>

#include "mesh/facets.hpp"

namespace anisotet::remeshing {

/// The four control points of a cubic Bezier curve.
using Cubic = std::array<Vec3, 4>;

/// The cubic between two points that leaves them along these directions, of either sign, and is
/// closest to a circle. A direction of zero, or one over 37 degrees off, stands for the chord.
Cubic cubic_between(const Vec3& a, const Vec3& at_a, const Vec3& b, const Vec3& at_b);

/// The parabola whose middle is this far from that of the chord.
Cubic parabola_between(const Vec3& a, const Vec3& b, const Vec3& bulge);

/// About how far a curve is from its chord at most.
double sag_of(const Cubic& curve);

/// Small facets on curves and curved triangles.
struct Tessellation {
  std::vector<Facet> facets;
  std::vector<Bulges> bulges;

  void add(const Cubic& curve, double most_gap);
  /// The cubic triangle on three sides that follow each other (Vlachos and others, "Curved PN
  /// triangles", 2001).
  void add(const std::array<Cubic, 3>& sides, double most_gap);
};

}  // namespace anisotet::remeshing
