#pragma once

#include "anisotet/remesh.hpp"
#include "mesh/metric_field.hpp"

namespace anisotet {

/// An edge, with a tetrahedron that has it.
struct MeshPlace {
  Index tet = 0;
  Edge edge{};
  int rank = 0;
};

struct WorstPlaces {
  MeshPlace poorest;
  double poorest_quality = 1;  ///< However the ties between its vertices' metrics fall.
  MeshPlace shortest, longest;
};

/// All measures of a mesh against a metric.
Quality measure_quality(const Mesh& mesh, const MetricField& metric);

/// Only the lengths and mean ratios, which are those of the Unstructured Grid Adaptation Working
/// Group.
Quality measure_elements(const Mesh& mesh, const MetricField& metric, WorstPlaces& places);

/// Adds Li and Huang's measures.
void add_uniformity(Quality& quality, const Mesh& mesh, const MetricField& metric);

/// Only the figures and places of the edges.
Quality measure_lengths(const Mesh& mesh, const MetricField& metric, WorstPlaces& places);

}  // namespace anisotet
