#include "reservoir/horizons/strata.hpp"

namespace anisotet {
namespace {

/// Rock that is tighter across still counts as this: all bumps are steep by then.
constexpr double kMostStretch = 30;
constexpr double kThinMargin = 0.2;

}  // namespace

bool lies_between(int base, int top, const HorizonSides& sides, int region) {
  return (base == kNone || sides.at(region)[base]) && (top == kNone || !sides.at(region)[top]);
}

int outer_horizon_at(const Reservoir& reservoir, const std::array<Vec3, 3>& face) {
  if (reservoir.top == kNone || reservoir.base == kNone)
    return std::max(reservoir.top, reservoir.base);
  const double rise = normalized(area_vector(face)).z;
  if (std::abs(rise) > 0.5) return rise > 0 ? reservoir.top : reservoir.base;
  // The wall of a fault may overhang. Just outside it, one of the two has been passed.
  const Vec3 outside =
      centroid(face) + 0.1 * std::sqrt(norm(area_vector(face))) * normalized(area_vector(face));
  const auto above = [&](int horizon) { return reservoir.horizons[horizon].above(outside); };
  return above(reservoir.top) + above(reservoir.base) > 0 ? reservoir.top : reservoir.base;
}

Strata::Strata(const Reservoir& reservoir)
    : reservoir_(reservoir),
      all_{{reservoir.base, reservoir.top, reservoir.box.min.z, reservoir.box.max.z}} {
  for (const Zone& zone : reservoir.zones) {
    const Sym3 k = zone.permeability(zone.boxes[0].centre());
    stretch_ = std::clamp(std::sqrt(std::max(k.xx, k.yy) / k.zz), stretch_, kMostStretch);
    if (zone.where || (zone.base == kNone && zone.top == kNone)) continue;
    all_.push_back({zone.base, zone.top, zone.boxes[0].min.z, zone.boxes[0].max.z});
  }
  constexpr std::size_t kSamples = 2000;
  for (Stratum& stratum : all_) {
    double count = 0;
    for (std::size_t k = 0; k < kSamples; ++k) {
      const double thickness = top(stratum, spread_place(k)) - base(stratum, spread_place(k));
      if (thickness > reservoir.slack())
        stratum.mean_thickness += (thickness - stratum.mean_thickness) / ++count;
    }
  }
  std::erase_if(all_, [](const Stratum& stratum) { return stratum.mean_thickness == 0; });
}

double Strata::top(const Stratum& stratum, const Vec3& p) const {
  const double own = stratum.top == kNone ? stratum.highest : height(stratum.top, p);
  return &stratum == all_.data() ? own : std::min(own, top(all_[0], p));
}

double Strata::base(const Stratum& stratum, const Vec3& p) const {
  const double own = stratum.base == kNone ? stratum.lowest : height(stratum.base, p);
  return &stratum == all_.data() ? own : std::max(own, base(all_[0], p));
}

double Strata::thickness_scale(const Stratum& stratum, const Vec3& p) const {
  // The flow crowds through a neck of the reservoir, but can pass round that of a layer.
  if (&stratum != all_.data()) return stratum.mean_thickness;
  return std::clamp(top(stratum, p) - base(stratum, p), kThinMargin * stratum.mean_thickness,
                    stratum.mean_thickness / kThinMargin);
}

double Strata::roughness(double relative_gap, double slope) const {
  const double steepness = stretch_ * slope;
  return std::min({relative_gap, relative_gap * steepness, steepness * steepness, 1.0});
}

double Strata::neck_error(const Stratum& stratum, const Vec3& p, const Vec3& slope,
                          const Vec3& meshed_slope) const {
  const double miss = stretch_ * std::min(norm(slope - meshed_slope), norm(slope));
  if (miss < 1) return 0;
  const double thickness = top(stratum, p) - base(stratum, p);
  const Vec3 uphill = std::max(finest(), 0.6 * thickness / norm(slope)) * normalized(slope);
  const auto within = [&](const Vec3& q) {
    const Bounds3& box = reservoir_.box;
    return Vec3{std::clamp(q.x, box.min.x, box.max.x), std::clamp(q.y, box.min.y, box.max.y), 0};
  };
  const bool is_neck = top(stratum, within(p - uphill)) < base(stratum, within(p + uphill));
  return is_neck && thickness > reservoir_.slack() ? miss * miss / 2 : 0;
}

Vec3 Strata::spread_place(std::size_t k) const {
  // The additive recurrence of the plastic number.
  constexpr double kEast = 0.7548776662466927, kNorth = 0.5698402909980532;
  const Bounds3& box = reservoir_.box;
  const auto share = [&](double step) { return std::fmod(0.5 + step * double(k + 1), 1.0); };
  return {std::lerp(box.min.x, box.max.x, share(kEast)),
          std::lerp(box.min.y, box.max.y, share(kNorth)), 0};
}

}  // namespace anisotet
