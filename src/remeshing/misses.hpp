#pragma once

#include <string>
#include <vector>

#include "metric/conformity.hpp"
#include "remesh/remesher.hpp"

namespace anisotet {

/// A warning, with the figure, the place and the cause, for each way in which the remesher's mesh
/// is far from the metric: an edge over 3 or under 0.1 units, or a quality under 0.1.
std::vector<std::string> describe_misses(const Remesher& remesher, const MetricField& metric,
                                         const Quality& quality, const WorstPlaces& places);

/// Only that for long edges. A solve has its own verdict and error, which poor shapes show in.
std::vector<std::string> describe_long_edges(const Remesher& remesher, const MetricField& metric);

}  // namespace anisotet
