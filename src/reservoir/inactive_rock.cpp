#include "reservoir/inactive_rock.hpp"

#include "anisotet/error.hpp"

namespace anisotet {
namespace {

/// Inactive rock has this share of the least permeability that any other has.
constexpr double kInactiveShare = 1e-10;
/// A direction without permeability has this share of the rock's largest.
constexpr double kClosedDirectionShare = 1e-6, kZeroByRounding = 1e-15;

double largest_sample(const Zone& zone, const Turn& turn) {
  constexpr int kSide = 9;
  double largest = 0;
  for (const Bounds3& box : zone.boxes) {
    for (int k = 0; k < kSide * kSide * kSide; ++k) {
      const auto share = [](int step) { return (step % kSide + 0.5) / kSide; };
      const Vec3 size = box.size();
      const Vec3 p = box.min + Vec3{share(k) * size.x, share(k / kSide) * size.y,
                                    share(k / kSide / kSide) * size.z};
      largest = std::max(largest, trace(zone.permeability(turn.place(p))) / 3);
    }
  }
  return largest;
}

Sym3 without_zeros(const Sym3& permeability, double inactive) {
  const double sum = trace(permeability);
  if (sum == 0) return isotropic(inactive);
  if (is_positive_definite(permeability - isotropic(kZeroByRounding * sum))) return permeability;
  return map_eigenvalues(permeability, [&](double value) {
    return value > 2 * kZeroByRounding * sum ? value : kClosedDirectionShare * sum;
  });
}

}  // namespace

void deactivate_tight_rock(Reservoir& reservoir) {
  double least = kInfinity;
  for (const Zone& zone : reservoir.zones) {
    if (const double own = largest_sample(zone, reservoir.turn); own > 0)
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
  for (Zone& zone : reservoir.zones) {
    const Coefficient<Sym3> given = zone.permeability;
    const double inactive = kInactiveShare * least;
    if (given.is_constant()) {
      zone.permeability = {without_zeros(given.constant, inactive)};
      zone.is_inactive = trace(given.constant) == 0;
      if (zone.is_inactive) zone.storage = {0};
      continue;
    }
    zone.permeability.function = [=](const Vec3& p) { return without_zeros(given(p), inactive); };
    if (!given.may_jump) continue;
    zone.storage = {
        0, [given, own = zone.storage](const Vec3& p) { return trace(given(p)) > 0 ? own(p) : 0; }};
  }
}

}  // namespace anisotet
