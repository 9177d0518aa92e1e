#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/hermite_curve.hpp"
#include "model/value_range.hpp"

namespace anisotet {

/// A natural gas at the reservoir's temperature. All is in SI units.
struct Gas {
  double specific_gravity = 0, temperature = 0;

  /// Against the pressure. They take the place of the correlations, and are level beyond their
  /// ends.
  struct Table {
    HermiteCurve z, viscosity;
    std::string file;
  };
  std::optional<Table> table{};

  /// By Dranchuk and Abou-Kassem (1975), with the pseudo-critical values of Sutton (1985).
  double z(double pressure) const;
  /// By Lee, Gonzalez and Eakin (1966).
  double viscosity(double pressure) const;
  /// The standard volume in a unit of volume.
  double expansion(double pressure) const;
  double density(double pressure) const;

  /// Over the pseudo-critical one. The correlations have no gas below one.
  double reduced_temperature() const;
  /// Where its properties are known.
  ValueRange known_pressures() const;
  /// Of a gravity or a temperature that the correlations were not made for.
  std::vector<std::string> warnings() const;
};

}  // namespace anisotet
