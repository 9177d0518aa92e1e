#pragma once

#include <span>
#include <vector>

#include "anisotet/remesh.hpp"
#include "core/vec3.hpp"
#include "metric/sided_mesh.hpp"

namespace anisotet {

/// The eigenvalues that hmax and hmin allow.
struct EigenvalueRange {
  double low, high;

  explicit EigenvalueRange(const SizeLimits& limits)
      : low(limits.hmax ? 1 / (*limits.hmax * *limits.hmax) : 0),
        high(limits.hmin ? 1 / (*limits.hmin * *limits.hmin) : kInfinity) {}
};

/// For each vertex of the sided mesh; empty if no limits are local.
std::vector<EigenvalueRange> local_ranges(const Mesh& whole, const SidedMesh& sides,
                                          const SizeLimits& general,
                                          std::span<const LocalLimits> local);

}  // namespace anisotet
