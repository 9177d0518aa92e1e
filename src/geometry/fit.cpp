#include "geometry/fit.hpp"

#include "mesh/elements.hpp"

namespace anisotet {

Fitted fit_sheet(std::span<const CurvedFacet> facets) {
  // Of the surface's extent. CAD models hold their own curves to their faces no more closely.
  constexpr double kExact = 1e-8;
  Bounds3 box;
  for (const CurvedFacet& facet : facets) {
    for (const Vec3& p : facet.corners) box.add(p);
  }
  std::optional<Fitted> whole = fit_algebraic(facets);
  if (whole && (whole->is_flat || whole->misfit <= kExact * norm(box.size())))
    return std::move(*whole);
  Fitted local = fit_locally(facets);
  return whole && whole->misfit < 2 * local.misfit ? std::move(*whole) : std::move(local);
}

}  // namespace anisotet
