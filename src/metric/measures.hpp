#pragma once

#include <array>
#include <functional>
#include <vector>

#include "anisotet/remesh.hpp"
#include "mesh/metric_field.hpp"

namespace anisotet {

/// The tensor of each tetrahedron, by its position in the mesh. Called from many threads.
using ElementTensor = std::function<Sym3(Index tet)>;

/// The mean of the metric at each element's corners. The arguments must outlive the result.
ElementTensor element_means(const Mesh& mesh, const MetricField& metric);

/// Q_ali: one for an element that is equilateral in the metric, and larger for any other.
double alignment(const std::array<Vec3, 4>& corners, const Sym3& metric);

/// Li and Huang's measures. The L2 norms are weighted by volume: sqrt(sum |K| Q^2 / |domain|).
struct Uniformity {
  double q_ali_l2 = 0, q_ali_max = 0, q_eq_l2 = 0, q_eq_max = 0;
};
Uniformity uniformity(const Mesh& mesh, const ElementTensor& metric);

/// Q_ali and Q_eq of each element.
struct ElementQuality {
  std::vector<float> q_ali, q_eq;
};
ElementQuality element_quality(const Mesh& mesh, const ElementTensor& metric);

/// The share of the elements that meet each of Li and Huang's sufficient conditions for the
/// maximum principle, strongest first.
struct Conditions {
  double alignment = 0;  ///< Q_ali is at most sqrt(3/2) = 1.225.
  double norm = 0;       ///< Each eigenvalue of the pulled-back tensor is within 1/3 of their mean.
  double non_obtuse = 0;  ///< No dihedral angle is obtuse in the inverse of D.
};
Conditions sufficient_conditions(const Mesh& mesh, const ElementTensor& inverse_diffusion);

/// All measures of a mesh against a metric. Lengths and mean ratios are those of the Unstructured
/// Grid Adaptation Working Group.
Quality measure_quality(const Mesh& mesh, const MetricField& metric);

}  // namespace anisotet
