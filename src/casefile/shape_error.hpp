#pragma once

#include "casefile/case.hpp"

namespace anisotet {

/// What is left to the facets of a curved body, of a tolerance.
inline constexpr double kShapeShareOfTolerance = 0.3;

/// How far the facets of a mesh are from the true surface.
struct ShapeError {
  double share = 0;  ///< The relative error that this may give any result.
  double widest_gap = 0;
};

/// For a mesh in the case's working numbers. The case must have a true surface.
ShapeError measure_shape(const Case& input, const Mesh& mesh);

}  // namespace anisotet
