#pragma once

#include "remesh/surface/skeleton.hpp"

namespace anisotet::remeshing {

/// `frozen` marks the tetrahedra to set aside.
WorkMesh to_work_mesh(const Mesh& mesh, const Skeleton& skeleton, const Geometry& geometry,
                      const std::vector<bool>& frozen, const MetricField& metric);

/// Frozen tetrahedra come first, in their old order, and vertices keep their numbers.
/// Leaves the mesh's groups and required tetrahedra alone.
void from_work_mesh(const WorkMesh& work, const Geometry& geometry, Mesh& mesh, Skeleton& skeleton,
                    MetricField& metric);

}  // namespace anisotet::remeshing
