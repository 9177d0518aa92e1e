#include "reservoir/fluid/pseudo_pressure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "anisotet/error.hpp"

namespace anisotet {
namespace {

constexpr double kMostStress = 14, kStressBetweenKnots = 0.02;
constexpr double kRatioOfPressures = 1.015, kLeastOfReference = 1e-3, kMostPascals = 3e8;

/// Ascending, with the reference and zero among them.
std::vector<double> pressures_of_knots(bool is_gas, double reference, double modulus, double most) {
  std::vector<double> all{0, reference};
  if (is_gas) {
    const auto steps_to = [&](double ratio) {
      return int(std::log(ratio) / std::log(kRatioOfPressures));
    };
    for (int k = steps_to(kLeastOfReference); k <= steps_to(std::max(most / reference, 3.0)); ++k)
      all.push_back(reference * std::pow(kRatioOfPressures, k));
  } else {
    for (int k = 1; k <= kMostStress / kStressBetweenKnots; ++k) {
      const double way = k * kStressBetweenKnots / modulus;
      all.insert(all.end(), {reference - way, reference + way});
    }
  }
  std::ranges::sort(all);
  const auto is_same = [&](double a, double b) { return b - a <= 1e-9 * std::abs(reference); };
  all.erase(std::unique(all.begin(), all.end(), is_same), all.end());
  return all;
}

}  // namespace

double stress_factor(double modulus, double rise) {
  return modulus == 0 ? 1 : std::exp(std::clamp(modulus * rise, -kMostStress, kMostStress));
}

PseudoPressure::PseudoPressure(const Fluid& fluid, const Units& units, double of_reference,
                               double of_rock, std::optional<double> height)
    : is_gas(fluid.gas.has_value()), reference(of_reference), modulus(of_rock), datum(height) {
  if (datum)
    weight_ = (fluid.gas ? fluid.gas->density(reference * units.pascals) : fluid.density) *
              si::kGravity * units.metres / units.pascals;
  if (!is_transformed()) return;
  const std::vector<double> at =
      pressures_of_knots(is_gas, reference, modulus, kMostPascals / units.pascals);
  if (fluid.gas) tabulate_gas(*fluid.gas, units, {at.begin() + 1, at.end()});
  const auto rise = [&](double p) { return mobility(p) * stress_factor(modulus, p - reference); };
  std::vector<HermiteCurve::Knot> forth, back;
  double u = 0, at_zero = 0;
  for (std::size_t k = 0; k < at.size(); ++k) {
    const double before = at[k == 0 ? 0 : k - 1];
    u += (at[k] - before) * (rise(before) + 4 * rise((before + at[k]) / 2) + rise(at[k])) / 6;
    if (at[k] <= 0) at_zero = u;
    forth.push_back({at[k], u, rise(at[k])});
  }
  back.reserve(forth.size());
  for (HermiteCurve::Knot& knot : forth)
    back.push_back({knot.value -= at_zero, knot.at, 1 / knot.slope});
  unknowns_ = HermiteCurve(std::move(forth));
  pressures_ = HermiteCurve(std::move(back));
}

void PseudoPressure::tabulate_gas(const Gas& gas, const Units& units,
                                  const std::vector<double>& pressures) {
  least_ = pressures.front();
  const auto tabulate = [&](const auto& property) {
    constexpr double kNudge = 1e-5;
    const auto share = [&, usual = property(reference * units.pascals)](double p) {
      return property(p * units.pascals) / usual;
    };
    std::vector<HermiteCurve::Knot> knots;
    knots.reserve(pressures.size());
    for (const double p : pressures)
      knots.push_back(
          {p, share(p), (share(p * (1 + kNudge)) - share(p * (1 - kNudge))) / (2 * kNudge * p)});
    return HermiteCurve(std::move(knots));
  };
  expansions_ = tabulate([&](double p) { return gas.expansion(p); });
  mobilities_ = tabulate([&](double p) { return gas.expansion(p) / gas.viscosity(p); });
  for (const HermiteCurve::Knot& knot : expansions_.knots()) {
    if (knot.slope > 0) continue;
    throw InputError(fmt::format(
        "{}: near {:.4g} {} the gas would expand as the pressure rises; mend the table there",
        gas.table ? gas.table->file : "fluid", knot.at, units.pressure));
  }
}

double PseudoPressure::raised(double pressure, double rise) const {
  const double drop = weight_ * rise;
  if (!is_gas || drop == 0) return pressure - drop;
  // One step of Runge and Kutta: a gas thins out only over many kilometres.
  const double a = density(pressure), b = density(pressure - drop * a / 2),
               c = density(pressure - drop * b / 2), d = density(pressure - drop * c);
  return pressure - drop * (a + 2 * (b + c) + d) / 6;
}

PseudoPressure::State PseudoPressure::at(double z, double u) const {
  const HermiteCurve::Knot there =
      is_transformed() ? pressures_.at(u) : HermiteCurve::Knot{u, u, 1};
  if (!datum) return {there.value, there.slope};
  const double pressure = raised(there.value, z - *datum);
  return {pressure, there.slope * density(pressure) / density(there.value)};
}

double PseudoPressure::unknown(double z, double pressure) const {
  const double at_datum = datum ? raised(pressure, *datum - z) : pressure;
  if (!is_transformed()) return at_datum;
  // Newton's method makes it the exact inverse.
  double u = unknowns_(at_datum);
  for (int step = 0; step < 2; ++step) {
    const State state = at(z, u);
    u += (pressure - state.pressure) / state.slope;
  }
  return u;
}

}  // namespace anisotet
