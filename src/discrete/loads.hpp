#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/vec3.hpp"
#include "model/value_range.hpp"

namespace anisotet {

/// A place where a source or an inflow is positive, and one where it is negative.
struct Signs {
  std::optional<Vec3> positive, negative;

  void note(double value, const Vec3& place) {
    if (value > 0 && !positive) positive = place;
    if (value < 0 && !negative) negative = place;
  }
  void merge(const Signs& later) {
    if (!positive) positive = later.positive;
    if (!negative) negative = later.negative;
  }
};

/// What sources and inflows bring to each node, and what the regions' exchange takes from it.
struct Loads {
  std::vector<double> at_node;
  std::vector<double> uptake;    ///< For a unit of u. Empty if no region has an exchange.
  double source = 0;             ///< The integral of f.
  std::map<int, double> inflow;  ///< By surface tag.
  /// Where a region has an exchange, the source is not among these. The two together draw u towards
  /// their ratio, which is among the system's data.
  Signs source_signs, inflow_signs;
};

}  // namespace anisotet
