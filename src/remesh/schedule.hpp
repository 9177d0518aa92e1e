#pragma once

#include "remesh/geometry.hpp"
#include "remesh/metric_source.hpp"

namespace anisotet::remeshing {

/// Runs the operators until the mesh is uniform in the metric. With an element count in the goal,
/// it rescales the source, and the mesh's metric with it.
void run_schedule(WorkMesh& mesh, const Geometry& geometry, MetricSource& source,
                  const RemeshGoal& goal);

}  // namespace anisotet::remeshing
