#pragma once

#include "remesh/surface/skeleton.hpp"
#include "remesh/surface/surface_graph.hpp"

namespace anisotet::remeshing {

/// The largest default tolerance, as a share of a feature's extent.
inline constexpr double kExtentShare = 0.003;

/// Gives each patch and curve the distance that it may move.
void set_tolerances(const Mesh& mesh, const Bulk& bulk, const SurfaceGraph& graph,
                    const Skeleton& skeleton, const SurfaceOptions& options, Geometry& geometry);

}  // namespace anisotet::remeshing
