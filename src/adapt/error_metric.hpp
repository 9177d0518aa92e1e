#pragma once

#include "adapt/options.hpp"
#include "mesh/metric_field.hpp"

namespace anisotet {

/// Where an estimate has found the error.
struct ErrorSpread {
  const Mesh& mesh;  ///< Whole, and with the tetrahedra of the solutions' mesh.
  const Problem& problem;
  MeshFunction richer;             ///< The solution of the next order.
  std::span<const double> errors;  ///< Of the tetrahedra.
};

/// The metric for about this many elements that spreads the error evenly over them. It takes the
/// shape of the inverse of D if the chosen metric does, and otherwise that of the error. A metric
/// that does not follow the solution has one density.
MetricField error_metric(const ErrorSpread& spread, const AdaptOptions& options,
                         std::size_t elements);

/// How many times smaller the sum of the errors would be if as many elements shared it evenly.
double unevenness(const Mesh& mesh, std::span<const double> errors, int order);

}  // namespace anisotet
