#pragma once

#include <array>
#include <string_view>

namespace anisotet {

struct Units {
  std::string_view name, length, permeability, pressure, viscosity, rate;
  /// Darcy's law in these units: rate = darcy * permeability / viscosity * area * gradient.
  double darcy = 1;
  double centipoise = 1;  ///< In the unit of viscosity.
};

namespace si {
inline constexpr double kMillidarcy = 9.869233e-16, kCentipoise = 1e-3, kDay = 86400;
inline constexpr double kFoot = 0.3048, kPsi = 6894.757293168, kBarrel = 0.158987294928, kBar = 1e5;
inline constexpr double kMobilityPerDay = kMillidarcy / kCentipoise * kDay;
}  // namespace si

inline constexpr std::array<Units, 3> kUnitSystems{{
    {"field", "ft", "mD", "psi", "cP", "bbl/day",
     (si::kMobilityPerDay * si::kFoot * si::kPsi) / si::kBarrel},
    {"metric", "m", "mD", "bar", "cP", "m3/day", (si::kMobilityPerDay * si::kBar)},
    {"SI", "m", "m2", "Pa", "Pa s", "m3/s", 1, si::kCentipoise},
}};

}  // namespace anisotet
