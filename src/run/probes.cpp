#include "run/probes.hpp"

#include <fmt/core.h>

#include "mesh/locator.hpp"
#include "reservoir/polygon.hpp"

namespace anisotet {

std::vector<ProbeValues> sample_probes(const std::vector<Probe>& probes, const Mesh& mesh,
                                       const std::vector<double>& u,
                                       std::vector<std::string>& warnings) {
  if (probes.empty()) return {};
  const Locator locator(mesh);
  const double slack = kCoincident * norm(bounding_box(mesh).size());
  std::vector<ProbeValues> all;
  for (const Probe& probe : probes) {
    ProbeValues& values = all.emplace_back(ProbeValues{probe.name, {}, probe.points, {}});
    Location at;
    std::size_t outside = 0;
    for (std::size_t i = 0; i < probe.points.size(); ++i) {
      const Vec3& p = probe.points[i];
      values.distance.push_back(i == 0 ? 0
                                       : values.distance.back() + norm(p - probe.points[i - 1]));
      at = locator.locate(p, at.tet);
      double value = 0;
      for (int k = 0; k < 4; ++k) value += at.weights[k] * u[mesh.tets[at.tet][k]];
      values.u.push_back(at.distance <= slack ? value : std::numeric_limits<double>::quiet_NaN());
      if (at.distance > slack) ++outside;
    }
    if (outside == 0) continue;
    warnings.push_back(
        fmt::format("probe \"{}\": {} of its {} points are outside the domain, and get nan",
                    probe.name, outside, probe.points.size()));
  }
  return all;
}

}  // namespace anisotet
