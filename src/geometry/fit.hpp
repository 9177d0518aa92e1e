#pragma once

#include <span>

#include "geometry/sheet.hpp"
#include "mesh/facets.hpp"

namespace anisotet {

/// A triangle whose corners and mid-edge nodes lie on a surface.
struct CurvedFacet {
  Facet corners;
  Bulges bulges;

  Vec3 mid_node(int k) const { return 0.5 * (corners[k] + corners[(k + 1) % 3]) + bulges[k]; }
  /// Of the quadratic triangle, at the middle of side k.
  Vec3 normal_at_side(int k) const {
    const int next = (k + 1) % 3, last = (k + 2) % 3;
    return cross(corners[next] - corners[k],
                 corners[last] - corners[k] + 2 * (bulges[next] + bulges[last] - bulges[k]));
  }
};

struct Fitted {
  Sheet sheet;
  bool is_flat = false;
  double misfit = 0;  ///< The root mean square of the nodes' distances.
};

/// The plane, sphere, quadric or cyclide that comes nearest to the nodes. Those include all
/// cylinders, cones and tori. Nothing unless the nodes nearly lie on one, and on no other.
std::optional<Fitted> fit_algebraic(std::span<const CurvedFacet> facets);

/// A blend of polynomials around the corners, for any smooth surface. It passes through them.
Fitted fit_locally(std::span<const CurvedFacet> facets);

/// The better of those two.
Fitted fit_sheet(std::span<const CurvedFacet> facets);

}  // namespace anisotet
