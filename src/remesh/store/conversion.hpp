#pragma once

#include "remesh/surface/skeleton.hpp"

namespace anisotet::remeshing {

/// `frozen` marks the tetrahedra to set aside.
WorkMesh to_work_mesh(const Mesh& mesh, const Skeleton& skeleton, const Geometry& geometry,
                      const std::vector<bool>& frozen, const MetricField& metric);

/// Frozen tetrahedra come first, in their old order, and vertices keep their numbers, unless the
/// mesh is spread. `values` at the vertices, if any, are kept in step. Leaves the groups alone.
void from_work_mesh(WorkMesh work, const Geometry& geometry, Mesh& mesh, Skeleton& skeleton,
                    MetricField& metric, std::vector<double>* values = nullptr);

}  // namespace anisotet::remeshing
