#pragma once

#include "remesh/surface/skeleton.hpp"
#include "remesh/surface/surface_graph.hpp"

namespace anisotet::remeshing {

/// Puts the fit in the place of the facets of each smooth patch and curve, and finds the sizes that
/// its curvature asks for. They have their tolerances already.
void fit_smooth_features(const Mesh& mesh, const Bulk& bulk, const SurfaceGraph& graph,
                         const Skeleton& skeleton, Geometry& geometry);

}  // namespace anisotet::remeshing
