#pragma once

#include "adapt/stage.hpp"

namespace anisotet {

/// The chosen metric on the stage's mesh, from its solution, before scaling and limits.
MetricField problem_metric(const Stage& stage);

/// Whether the chosen metric is one tensor everywhere, whatever the mesh and the solution.
bool is_one_tensor(const Problem& problem, MetricKind kind);

/// RemeshGoal::shape for the chosen metric, where that is known without a mesh.
std::function<Sym3(const Vec3&, int region)> known_shape(const Problem& problem,
                                                         const AdaptOptions& options);

/// A metric with the sizes that the stage's mesh has and the shape of the inverse of D.
MetricField diffusion_metric_at_own_sizes(const Stage& stage);

}  // namespace anisotet
