#include "reservoir/inactive_rock.hpp"

#include "anisotet/error.hpp"

namespace anisotet {
namespace {

/// Inactive rock has this share of the least permeability that any other has.
constexpr double kInactiveShare = 1e-10;
/// A direction without permeability has this share of the rock's largest.
constexpr double kClosedDirectionShare = 1e-6, kZeroByRounding = 1e-15;

Sym3 without_zeros(const Sym3& permeability, double inactive) {
  const double sum = trace(permeability);
  if (sum == 0) return isotropic(inactive);
  if (is_positive_definite(permeability - isotropic(kZeroByRounding * sum))) return permeability;
  return map_eigenvalues(permeability, [&](double value) {
    return value > 2 * kZeroByRounding * sum ? value : kClosedDirectionShare * sum;
  });
}

}  // namespace

ValueRange permeability_range(const Zone& zone, const Turn& turn) {
  constexpr int kSide = 24;
  if (zone.permeability.is_constant())
    return {trace(zone.permeability.constant) / 3, trace(zone.permeability.constant) / 3};
  ValueRange range;
  for (const Bounds3& box : zone.boxes) {
    std::vector<Vec3> places;
    for (int k = 0; k < kSide * kSide * kSide; ++k) {
      const auto share = [](int step) { return (step % kSide + 0.5) / kSide; };
      const Vec3 size = box.size();
      const Vec3 p = box.min + Vec3{share(k) * size.x, share(k / kSide) * size.y,
                                    share(k / kSide / kSide) * size.z};
      places.push_back(turn.place(p));
    }
    for (const Sym3& tensor : zone.permeability.at_all(places)) range.note(trace(tensor) / 3);
  }
  return range;
}

void deactivate_tight_rock(Reservoir& reservoir) {
  double least = kInfinity;
  for (const Zone& zone : reservoir.zones) {
    if (const double own = permeability_range(zone, reservoir.turn).highest; own > 0)
      least = std::min(least, own);
  }
  for (const Fracture& fracture : reservoir.fractures) {
    const double own = fracture.conductivity / fracture.outline.size();
    if (own > 0) least = std::min(least, own);
  }
  if (least == kInfinity) {
    throw InputError(reservoir.origin +
                     ": nothing in it lets any flow through; give some rock a "
                     "permeability above zero");
  }
  const double inactive = kInactiveShare * least;
  for (Zone& zone : std::exchange(reservoir.zones, {})) {
    const Coefficient<Sym3> given = zone.permeability;
    zone.permeability =
        combined([=](const Vec3&, const Sym3& own) { return without_zeros(own, inactive); }, given);
    if (given.is_fixed()) zone.is_inactive = given.is_zero();
    zone.permeability.varies.may_jump &= !zone.may_vanish;
    reservoir.zones.push_back(zone);
    if (!zone.may_vanish) continue;
    reservoir.zones.push_back({zone.name + " inactive",
                               zone.origin,
                               zone.boxes,
                               {isotropic(inactive)},
                               {},
                               zone.base,
                               zone.top,
                               true,
                               [given](const Vec3& p) { return trace(given(p)) == 0; }});
  }
}

}  // namespace anisotet
