#pragma once

#include <span>
#include <vector>

#include "anisotet/remesh.hpp"
#include "mesh/metric_field.hpp"
#include "metric/interpolation.hpp"

namespace anisotet {

/// Throws InputError for limits that make no sense.
void require_valid(const SizeLimits& limits);
/// The same, and for tags that the mesh lacks.
void require_valid(std::span<const LocalLimits> local, const Mesh& mesh);

/// The domain's volume in a metric: the integral of sqrt det M.
double metric_volume(const Mesh& mesh, std::span<const Sym3> metric,
                     SizeInterpolation kind = SizeInterpolation::geometric);

/// The tensor with its longest sizes shortened to at most `aspect` times the shortest.
Sym3 limit_aspect(const Sym3& tensor, double aspect);

struct Sizing {
  SizeLimits limits;
  /// If above zero, the metric volume to reach by one constant factor, with the limits applied.
  double volume = 0;
  /// Sizes and gradation only rescale each tensor. If it cannot meet both hmin and hmax, it meets
  /// hmin. A limit on the aspect ratio still changes its shape.
  bool keep_shape = false;
  SizeInterpolation interpolation = SizeInterpolation::geometric;
  std::span<const LocalLimits> local{};
  /// What curved surfaces ask for. It counts in every direction alike, unless the metric is
  /// anisotropic or has a limit on its aspect ratio.
  std::span<const CurvatureDemand> curvature{};
};

struct SizedMetric {
  enum class Obstacle { none, hmin, hmax, curvature };

  double volume = 0;
  Obstacle obstacle = Obstacle::none;  ///< The limit that keeps the volume from the one wanted.
};

/// Scales and limits a metric.
SizedMetric apply_sizing(const Mesh& mesh, MetricField& metric, const Sizing& sizing);

}  // namespace anisotet
