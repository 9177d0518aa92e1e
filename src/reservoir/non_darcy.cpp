#include "reservoir/non_darcy.hpp"

#include <cmath>
#include <numbers>

#include "mesh/locator.hpp"
#include "wells/tube.hpp"

namespace anisotet {

void add_non_darcy_drops(const Reservoir& reservoir, ReservoirModel& model) {
  // Rings of places around the well show how much of it the sides of the box leave.
  constexpr int kRings = 2000, kAround = 8;
  constexpr double kAngle = 2 * std::numbers::pi / kAround;
  for (std::size_t w = 0; w < reservoir.wells.size(); ++w) {
    const Well& well = reservoir.wells[w];
    if (well.non_darcy == 0) continue;
    const Locator locator(model.mesh);
    const double step = well.path.length() / kRings;
    const double radius = 2 * well.radius.value_or(0) * std::exp(std::max(0.0, -well.skin));
    double conductance = 0;
    Location at;
    for (int ring = 0; ring < kRings; ++ring) {
      const double distance = (ring + 0.5) * step;
      const Vec3 axis = well.path.direction(well.path.leg_at(distance));
      const auto [a, b] = strike_and_dip(axis);
      for (int k = 0; k < kAround; ++k) {
        const double angle = (k + 0.5) * kAngle;
        const Vec3 p =
            well.path.at(distance) + radius * (std::cos(angle) * a + std::sin(angle) * b);
        at = locator.locate(p, at.tet);
        if (at.distance > radius / 100) continue;
        const Law& law = material_of(model.problem, model.mesh.regions[at.tet]);
        conductance += kAngle * step * CrossSection(axis, law.diffusion(p)).diffusion();
      }
    }
    if (conductance > 0)
      model.completions.wells[w].schedule.non_darcy = well.non_darcy / conductance;
  }
}

}  // namespace anisotet
