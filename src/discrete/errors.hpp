#pragma once

#include "model/coefficient.hpp"
#include "space/mesh_function.hpp"

namespace anisotet {

struct ErrorNorms {
  double l2 = 0;
  double h1 = 0;  ///< The seminorm: the L2 norm of the error's gradient.
};

/// By a quadrature that is exact for the square of the error's leading term.
ErrorNorms error_norms(const MeshFunction& u, const Coefficient<double>& exact);

}  // namespace anisotet
