#pragma once

#include <array>
#include <string_view>

namespace anisotet {

struct Units {
  std::string_view name, length, permeability, pressure, viscosity, rate, time, volume;
  /// Darcy's law in these units: rate = darcy * permeability / viscosity * area * gradient.
  double darcy = 1;
  double centipoise = 1;  ///< In the unit of viscosity.
  double cube = 1;        ///< That of the unit of length, in the unit of volume.
  double metres = 1;      ///< In the unit of length.
};

namespace si {
inline constexpr double kMillidarcy = 9.869233e-16, kCentipoise = 1e-3, kDay = 86400;
inline constexpr double kFoot = 0.3048, kPsi = 6894.757293168, kBarrel = 0.158987294928, kBar = 1e5;
inline constexpr double kMobilityPerDay = kMillidarcy / kCentipoise * kDay;
}  // namespace si

inline constexpr std::array<Units, 3> kUnitSystems{{
    {"field", "ft", "mD", "psi", "cP", "bbl/day", "days", "bbl",
     (si::kMobilityPerDay * si::kFoot * si::kPsi) / si::kBarrel, 1,
     (si::kFoot * si::kFoot * si::kFoot) / si::kBarrel, si::kFoot},
    {"metric", "m", "mD", "bar", "cP", "m3/day", "days", "m3", (si::kMobilityPerDay * si::kBar)},
    {"SI", "m", "m2", "Pa", "Pa s", "m3/s", "s", "m3", 1, si::kCentipoise},
}};

}  // namespace anisotet
