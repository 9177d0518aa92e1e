#pragma once

#include "anisotet/solve.hpp"
#include "casefile/case.hpp"
#include "discrete/solve.hpp"

namespace anisotet {

/// Adds a warning for each probe that has points outside the mesh.
std::vector<ProbeValues> sample_probes(const std::vector<Probe>& probes, const Mesh& mesh,
                                       const Solution& solution,
                                       std::vector<std::string>& warnings);

}  // namespace anisotet
