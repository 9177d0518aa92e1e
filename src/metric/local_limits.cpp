#include "metric/local_limits.hpp"

#include "mesh/share.hpp"

namespace anisotet {
namespace {

void tighten(SizeLimits& limits, const LocalLimits& local) {
  if (local.hmin) limits.hmin = std::max(limits.hmin.value_or(0), *local.hmin);
  if (local.hmax) limits.hmax = std::min(limits.hmax.value_or(kInfinity), *local.hmax);
}

/// In a conflict, a local limit wins over a general one, and the finer among local ones.
EigenvalueRange range_with(const SizeLimits& own, const SizeLimits& general) {
  EigenvalueRange range(
      {own.hmin ? own.hmin : general.hmin, own.hmax ? own.hmax : general.hmax, {}, {}});
  if (range.low > range.high) range.low = range.high = own.hmax ? range.low : range.high;
  return range;
}

}  // namespace

std::vector<EigenvalueRange> local_ranges(const Mesh& whole, const SidedMesh& sides,
                                          const SizeLimits& general,
                                          std::span<const LocalLimits> local) {
  if (local.empty()) return {};
  const Mesh& mesh = sides.mesh();
  std::vector<SizeLimits> own(mesh.points.size());
  for (const LocalLimits& limits : local) {
    std::vector<bool> is_on_surface(whole.points.size());
    for (std::size_t f = 0; limits.dimension == 2 && f < whole.triangles.size(); ++f) {
      if (whole.triangle_tags[f] != limits.tag) continue;
      for (const Index v : whole.triangles[f]) is_on_surface[v] = true;
    }
    for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
      const bool is_inside = limits.dimension == 3 && mesh.regions[t] == limits.tag;
      for (int k = 0; k < 4; ++k) {
        if (is_inside || is_on_surface[whole.tets[t][k]]) tighten(own[mesh.tets[t][k]], limits);
      }
    }
  }
  vertex_halo(mesh).refresh(own);
  std::vector<EigenvalueRange> ranges;
  ranges.reserve(own.size());
  for (const SizeLimits& limits : own) ranges.push_back(range_with(limits, general));
  return ranges;
}

}  // namespace anisotet
