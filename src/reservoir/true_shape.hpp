#pragma once

#include "geometry/model_shape.hpp"
#include "reservoir/contents.hpp"
#include "reservoir/horizons/follow.hpp"

namespace anisotet {

/// The round boreholes and the smooth horizons that a mesh's facets stand for. The mesh has been
/// turned into its place, and its regions are still those of the horizons.
ModelShape true_shape(const Reservoir& reservoir, const Mesh& mesh, const Contents& contents,
                      const FollowedHorizons& followed);

}  // namespace anisotet
