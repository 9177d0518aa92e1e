#pragma once

#include "remesh/remesher.hpp"

namespace anisotet::remeshing {

/// Throws InputError unless the mesh and the options allow periodic sides.
void require_periodic(const Mesh& mesh, const SurfaceOptions& options);

/// Remeshes several shifted cells of a periodic mesh in turn, each with its cut frozen. The metric
/// comes back on the new mesh.
RemeshStatus adapt_periodic(Mesh& mesh, MetricField& metric, const SurfaceOptions& options,
                            const RemeshGoal& goal);

}  // namespace anisotet::remeshing
