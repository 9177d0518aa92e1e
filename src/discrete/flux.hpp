#pragma once

#include "model/value_range.hpp"
#include "space/mesh_function.hpp"

namespace anisotet {

/// The mean of -D grad u over each tetrahedron, as a cell field named "flux". D is taken at the
/// nearest u within the limits.
Field flux_field(const Problem& problem, const MeshFunction& u,
                 const ValueRange& limits = kAllValues);

/// The integral of the flux over the domain, with what flows along conducting surfaces.
Vec3 integrated_flux(const Problem& problem, const MeshFunction& u);

}  // namespace anisotet
