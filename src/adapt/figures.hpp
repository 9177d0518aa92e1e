#pragma once

#include <optional>

#include "fem/errors.hpp"
#include "fem/solve.hpp"
#include "metric/measures.hpp"

namespace anisotet {

/// What is reported of one mesh and the solution on it.
struct Figures {
  int round = 0;  ///< Zero is the starting mesh.
  std::size_t elements = 0, vertices = 0;
  double u_min = 0, u_max = 0;
  std::optional<ErrorNorms> errors;  ///< Where the exact solution is known.
  /// Against the metric that made the mesh. For a starting mesh and for `identity`, Q_ali is
  /// against the inverse of D, and Q_eq against I.
  Uniformity uniformity;
  Conditions conditions;
  Verdict verdict;
  Balance balance;
  SolverWork work;
  std::size_t repairs = 0;  ///< Local changes that were made to keep the bounds.
  double seconds = 0;       ///< That this round took.
};

/// `metric` is the one that made the mesh, or null for a starting mesh.
Figures measure_solution(const Mesh& mesh, const Problem& problem, const Solution& solution,
                         const MetricField* metric);

/// Q_ali and Q_eq of each element, against the same tensors as the figures.
ElementQuality measure_elements(const Mesh& mesh, const Problem& problem,
                                const MetricField* metric);

}  // namespace anisotet
