#pragma once

#include "adapt/solved_mesh.hpp"

namespace anisotet {

/// The chosen metric on the solved's mesh, from its solution, before scaling and limits.
MetricField problem_metric(const SolvedMesh& solved);

/// Whether the chosen metric is one tensor everywhere, whatever the mesh and the solution.
bool is_one_tensor(const Problem& problem, MetricKind kind);

bool is_constant_by_region(const Problem& problem);

/// The tags of the surfaces across which the gradient may jump.
std::vector<int> kinks(const Problem& problem);

/// From the elements' means, which are what the solver sees; D itself may be singular at a vertex.
std::vector<Sym3> vertex_diffusion(const Mesh& mesh, const Problem& problem);

/// A metric with the sizes that the solved's mesh has and the shape of the inverse of D.
MetricField diffusion_metric_at_own_sizes(const SolvedMesh& solved);

}  // namespace anisotet
