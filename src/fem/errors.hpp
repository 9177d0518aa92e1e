#pragma once

#include <span>

#include "fem/problem.hpp"

namespace anisotet {

struct ErrorNorms {
  double l2 = 0;
  double h1 = 0;  ///< The seminorm: the L2 norm of the error's gradient.
};

/// The errors of u at the vertices, by a quadrature of degree 5.
ErrorNorms error_norms(const Mesh& mesh, std::span<const double> u,
                       const Coefficient<double>& exact);

}  // namespace anisotet
