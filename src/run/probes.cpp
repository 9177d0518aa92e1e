#include "run/probes.hpp"

#include <fmt/core.h>

#include "estimate/goals.hpp"

namespace anisotet {

std::vector<ProbeValues> sample_probes(const std::vector<Probe>& probes, const Mesh& mesh,
                                       const Solution& solution,
                                       std::vector<std::string>& warnings) {
  if (probes.empty()) return {};
  const MeshFunction u = solution.on(mesh);
  const Locator locator(mesh);
  std::vector<ProbeValues> all;
  for (const Probe& probe : probes) {
    ProbeValues& values = all.emplace_back(ProbeValues{probe.name, {}, probe.points, {}});
    const ProbePlaces places = locate_probe(u.mesh(), locator, probe.points);
    std::vector<Location> located;
    for (const auto& at : places) located.push_back(at.value_or(Location{}));
    values.u =
        read_at(u.mesh(), located, [&](const Location& at) { return u.value(at.tet, at.weights); });
    std::size_t outside = 0;
    for (std::size_t i = 0; i < probe.points.size(); ++i) {
      const Vec3& p = probe.points[i];
      values.distance.push_back(i == 0 ? 0
                                       : values.distance.back() + norm(p - probe.points[i - 1]));
      values.u[i] = solution.variable.shown(p.z, values.u[i]);
      if (places[i]) continue;
      values.u[i] = std::numeric_limits<double>::quiet_NaN();
      ++outside;
    }
    if (outside == 0) continue;
    warnings.push_back(
        fmt::format("probe \"{}\": {} of its {} points are outside the domain, and get nan",
                    probe.name, outside, probe.points.size()));
  }
  return all;
}

}  // namespace anisotet
