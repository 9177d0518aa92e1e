#pragma once

#include <string>

#include "model/problem.hpp"
#include "remeshing/remeshing_job.hpp"

namespace anisotet {

/// Makes a metric that follows D less stretched, at the same density, where the domain cannot hold
/// such elements at this count, or where D turns too much along them. Returns a warning for each
/// limit that it has applied.
std::vector<std::string> limit_stretch(const Remesher& remesher, const Problem& problem,
                                       const RemeshingJob& job, MetricField& metric);

}  // namespace anisotet
