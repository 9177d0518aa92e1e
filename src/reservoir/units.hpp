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
  double pascals = 1, seconds = 1, cubic_metres = 1;  ///< In those of pressure, time and volume.
};

namespace si {
inline constexpr double kMillidarcy = 9.869233e-16, kCentipoise = 1e-3, kDay = 86400;
inline constexpr double kFoot = 0.3048, kPsi = 6894.757293168, kBarrel = 0.158987294928, kBar = 1e5;
inline constexpr double kPound = 0.45359237, kGravity = 9.80665, kRankine = 5.0 / 9;
inline constexpr double kMscf = 1000 * kFoot * kFoot * kFoot;
/// Those of standard volumes: 14.696 psia and 60 degrees Fahrenheit.
inline constexpr double kStandardPressure = 14.696 * kPsi, kStandardTemperature = 519.67 * kRankine;
inline constexpr double kMobilityPerDay = kMillidarcy / kCentipoise * kDay;
}  // namespace si

/// In field units, gas is measured otherwise than a liquid.
inline Units units_for_gas(Units units) {
  if (units.name != "field") return units;
  units.rate = "Mscf/day";
  units.volume = "Mscf";
  units.cubic_metres = si::kMscf;
  return units;
}

inline constexpr std::array<Units, 3> kUnitSystems{{
    {"field", "ft", "mD", "psi", "cP", "bbl/day", "days", "bbl",
     (si::kMobilityPerDay * si::kFoot * si::kPsi) / si::kBarrel, 1,
     (si::kFoot * si::kFoot * si::kFoot) / si::kBarrel, si::kFoot, si::kPsi, si::kDay, si::kBarrel},
    {"metric", "m", "mD", "bar", "cP", "m3/day", "days", "m3", (si::kMobilityPerDay * si::kBar), 1,
     1, 1, si::kBar, si::kDay},
    {"SI", "m", "m2", "Pa", "Pa s", "m3/s", "s", "m3", 1, si::kCentipoise},
}};

}  // namespace anisotet
