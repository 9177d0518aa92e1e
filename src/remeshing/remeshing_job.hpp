#pragma once

#include <optional>
#include <string>

#include "anisotet/remesh.hpp"
#include "remesh/remesher.hpp"

namespace anisotet {

/// One remeshing with the user's limits.
struct RemeshingJob {
  RemeshGoal goal;
  SizeLimits limits;
  bool keep_shape = false;       ///< Limits only rescale the tensors.
  double bytes_per_element = 0;  ///< What the caller's whole task needs.
  std::span<const LocalLimits> local{};
  /// If any, they stand in for the remesher's own curvature_sizes().
  std::vector<CurvatureDemand> curvature{};
};

/// The metric volume that leads to this many elements.
double metric_volume_for(std::size_t elements);

/// Throws InputError for options that make no sense or name tags that the mesh lacks.
void require_valid(const SurfaceOptions& surfaces, const Mesh& mesh);

/// Scales and limits the metric, and remeshes to it. The metric comes back on the new mesh.
/// Returns a warning that names the cause if the count is missed by more than 5%.
std::optional<std::string> run_job(Remesher& remesher, MetricField& metric, RemeshingJob job);

}  // namespace anisotet
