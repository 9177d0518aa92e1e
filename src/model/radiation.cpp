#include "model/radiation.hpp"

#include <algorithm>
#include <cmath>

namespace anisotet {
namespace {

constexpr double kStefanBoltzmann = 5.670374419e-8;

/// The fourth power, which goes on rising below zero, so that the law stays monotone.
double emitted(double u) { return kStefanBoltzmann * u * u * u * std::abs(u); }

}  // namespace

void add_radiation(const Coefficient<double>& emissivity, const Coefficient<double>& ambient,
                   Surface& surface) {
  if (emissivity.is_zero()) return;
  const Coefficient<double> u({{},
                               [](const Points& points, std::span<double> values) {
                                 std::ranges::copy(points.u, values.begin());
                               }},
                              {.in_u = true});
  const auto gain = [](const Vec3&, double own, double share, double around, double other) {
    return other + share * (emitted(around) - emitted(own));
  };
  const auto slope = [](const Vec3&, double own, double share, double share_slope, double around,
                        double other_slope) {
    return other_slope + share_slope * (emitted(around) - emitted(own)) -
           4 * share * kStefanBoltzmann * own * own * std::abs(own);
  };
  Coefficient<double>& source = surface.law.source;
  source =
      combined(gain, u, emissivity, ambient, source)
          .with_slope(combined(slope, u, emissivity, emissivity.slope(), ambient, source.slope()));
  surface.surroundings = ambient;
}

}  // namespace anisotet
