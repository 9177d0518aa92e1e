#pragma once

#include "anisotet/solve.hpp"
#include "casefile/case.hpp"

namespace anisotet {

/// Adds a warning for each probe that has points outside the mesh.
std::vector<ProbeValues> sample_probes(const std::vector<Probe>& probes, const MeshFunction& u,
                                       std::vector<std::string>& warnings);

}  // namespace anisotet
