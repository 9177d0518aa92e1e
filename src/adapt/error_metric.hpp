#pragma once

#include "adapt/stage.hpp"

namespace anisotet {

/// The metric for about this many elements that spreads the error evenly over them. `errors` are
/// those of the stage's elements, from its estimate. It takes the shape of the inverse of D if the
/// chosen metric does, and otherwise that of the error.
MetricField error_metric(const Stage& stage, std::span<const double> errors, std::size_t elements);

/// How many times smaller the sum of the errors would be if as many elements shared it evenly.
double unevenness(std::span<const double> errors, int order);

}  // namespace anisotet
