#pragma once

#include "space/mesh_function.hpp"

namespace anisotet {

struct ErrorNorms {
  double l2 = 0;
  double h1 = 0;  ///< The seminorm: the L2 norm of the error's gradient.
};

/// By a quadrature of degree 5, which order 2 takes on eight parts of each element.
ErrorNorms error_norms(const MeshFunction& u, const Coefficient<double>& exact);

}  // namespace anisotet
