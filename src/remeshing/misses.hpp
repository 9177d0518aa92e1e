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

/// From a surface's tag, and the tolerance that it was remeshed to, the one that the user has
/// given.
using PromisedGap = std::function<double(std::optional<int>, double)>;

/// A warning for the smooth surface that is furthest beyond its tolerance, if any is.
std::vector<std::string> describe_gaps(const Remesher& remesher, const Permissions& allowed,
                                       const PromisedGap& promised);

/// Only that for long edges. A solve has its own verdict and error, which poor shapes show in.
std::vector<std::string> describe_long_edges(const Remesher& remesher, const MetricField& metric);

}  // namespace anisotet
