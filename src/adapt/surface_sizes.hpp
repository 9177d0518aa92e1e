#pragma once

#include <optional>
#include <vector>

#include "adapt/options.hpp"
#include "estimate/shape_error.hpp"
#include "mesh/metric_field.hpp"

namespace anisotet {

/// What the true surface asks of the next mesh, whose elements have the options' order. `error` is
/// that of the present one, whose order is `raise` lower.
std::vector<CurvatureDemand> surface_sizes(const Mesh& mesh, const AdaptOptions& options,
                                           const ShapeError& error, int raise);

/// The part of a shape's error that finer facets can take away, over what it may be.
double excess_of_shape(const ShapeError& error, const AdaptOptions& options);

}  // namespace anisotet
