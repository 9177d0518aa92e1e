#pragma once

#include "remeshing/remeshing_job.hpp"
#include "remeshing/side_volumes.hpp"

namespace anisotet {

/// As run_job, for a remesher that is made of this cut mesh and these options. If the cut
/// would move so far that a side's volume changes, the remesher is
/// replaced by one that follows the cut's facets more closely.
std::optional<std::string> run_job_keeping_sides(Remesher& remesher, MetricField& metric,
                                                 RemeshingJob job, const Mesh& mesh,
                                                 const SurfaceOptions& surfaces,
                                                 const SideVolumes& sides);

}  // namespace anisotet
