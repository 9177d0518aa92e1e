#pragma once

#include "anisotet/remesh.hpp"
#include "mesh/metric_field.hpp"

namespace anisotet {

/// All measures of a mesh against a metric. Lengths and mean ratios are those of the Unstructured
/// Grid Adaptation Working Group.
Quality measure_quality(const Mesh& mesh, const MetricField& metric);

}  // namespace anisotet
