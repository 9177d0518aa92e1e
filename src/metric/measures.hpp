#pragma once

#include <array>
#include <vector>

#include "metric/sided_mesh.hpp"

namespace anisotet {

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
  double alignment = 0;   ///< Q_ali is at most sqrt(3/2) = 1.225.
  double norm = 0;        ///< The eigenvalues behind Q_ali are within a third of their mean.
  double non_obtuse = 0;  ///< No dihedral angle is obtuse in the inverse of D.
};
Conditions sufficient_conditions(const Mesh& mesh, const ElementTensor& diffusion);

}  // namespace anisotet
