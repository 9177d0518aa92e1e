#pragma once

#include <algorithm>
#include <optional>

#include "core/hermite_curve.hpp"
#include "reservoir/fluid/gas.hpp"
#include "reservoir/units.hpp"

namespace anisotet {

struct Fluid {
  std::optional<Gas> gas{};
  double volume_factor = 1, density = 0;  ///< Of a liquid. The density is in kg/m3.
};

/// The u that a reservoir is solved for: the pressure that the fluid would have at the datum, put
/// through Kirchhoff's transform. The flow is then linear in u, or nearly so, and a fluid at rest
/// has one u everywhere. Pressures and heights are in the case's units.
class PseudoPressure {
 public:
  /// At the `reference` pressure, u rises as fast as the pressure. The transform takes in a
  /// permeability with this modulus. Without a datum there is no gravity.
  PseudoPressure(const Fluid& fluid, const Units& units, double reference, double modulus,
                 std::optional<double> datum);

  struct State {
    double pressure;
    double slope;  ///< Of that, by u.
  };
  State at(double z, double u) const;
  double unknown(double z, double pressure) const;

  /// The density over that at the reference, with its slope.
  HermiteCurve::Knot expansion(double pressure) const {
    return is_gas ? expansions_.at(pressure) : HermiteCurve::Knot{pressure, 1, 0};
  }
  /// The same for the density over the viscosity.
  double mobility(double pressure) const {
    return is_gas ? mobilities_(std::max(pressure, least_)) : 1;
  }

  bool is_transformed() const { return is_gas || modulus != 0; }

  const bool is_gas;
  const double reference, modulus;
  const std::optional<double> datum;

 private:
  void tabulate_gas(const Gas& gas, const Units& units, const std::vector<double>& pressures);
  double density(double pressure) const { return expansion(std::max(pressure, least_)).value; }
  /// In a column at rest, so much higher.
  double raised(double pressure, double rise) const;

  double least_ = 0;   ///< Below it, a gas keeps its mobility.
  double weight_ = 0;  ///< Of a column of unit height, at the reference.
  HermiteCurve expansions_, mobilities_, pressures_, unknowns_;
};

/// The factor on a permeability, after the pressure has risen by so much. It levels off far beyond
/// what any rock shows.
double stress_factor(double modulus, double rise);

}  // namespace anisotet
