#pragma once

#include "remesh/store/metric_source.hpp"
#include "remesh/surface/geometry.hpp"

namespace anisotet::remeshing {

/// Runs the operators until the mesh is uniform in the metric. With an element count in the goal,
/// it rescales the source, and the mesh's metric with it. `surplus` is the ratio to expect
/// between the count and what the metric alone asks for; the ratio that came out is returned.
double run_passes(WorkMesh& mesh, const Geometry& geometry, MetricSource& source,
                  const RemeshGoal& goal, double surplus, RemeshEffort& effort);

}  // namespace anisotet::remeshing
