#pragma once

#include <span>
#include <vector>

#include "core/team.hpp"

namespace anisotet {

/// Bins of one width on a logarithmic axis from `low` to `high`.
struct Histogram {
  double low = 1, high = 2;
  std::vector<double> shares;  ///< Of the values, in each bin.
};

/// Of positive values. The axis always includes 1, the ideal of a quality measure.
Histogram log_histogram(std::span<const float> values, Team& team = Team::alone());

}  // namespace anisotet
