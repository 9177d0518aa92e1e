#include "reservoir/fluid/gas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "reservoir/units.hpp"

namespace anisotet {
namespace {

constexpr double kMolarMassOfAir = 0.0289647, kGasConstant = 8.314462618;

/// Z, at a reduced density and temperature.
double equation_of_state(double r, double t) {
  return 1 + (0.3265 + (-1.07 + (-0.5339 + (0.01569 - 0.05165 / t) / t) / (t * t)) / t) * r +
         (0.5475 + (-0.7361 + 0.1844 / t) / t) * r * r -
         0.1056 * (-0.7361 + 0.1844 / t) / t * std::pow(r, 5) +
         0.6134 * (1 + 0.721 * r * r) * r * r / (t * t * t) * std::exp(-0.721 * r * r);
}

}  // namespace

double Gas::reduced_temperature() const {
  return temperature / si::kRankine / (169.2 + (349.5 - 74 * specific_gravity) * specific_gravity);
}

double Gas::z(double pressure) const {
  if (table) return table->z(known_pressures().nearest_to(pressure));
  const double t = reduced_temperature();
  const double wanted =
      0.27 * pressure / si::kPsi / (756.8 - (131 + 3.6 * specific_gravity) * specific_gravity) / t;
  double low = 0, high = std::min(10 * wanted, 10.0);
  for (int halving = 0; halving < 60; ++halving) {
    const double r = (low + high) / 2;
    (r * equation_of_state(r, t) < wanted ? low : high) = r;
  }
  return equation_of_state(low, t);
}

double Gas::expansion(double pressure) const {
  return pressure / si::kStandardPressure * si::kStandardTemperature / temperature / z(pressure);
}

double Gas::density(double pressure) const {
  return pressure * kMolarMassOfAir * specific_gravity / (z(pressure) * kGasConstant * temperature);
}

double Gas::viscosity(double pressure) const {
  if (table) return table->viscosity(known_pressures().nearest_to(pressure));
  const double mass = 1000 * kMolarMassOfAir * specific_gravity, t = temperature / si::kRankine;
  const double x = 3.5 + 986 / t + 0.01 * mass;
  return si::kCentipoise * 1e-4 * (9.4 + 0.02 * mass) * std::pow(t, 1.5) / (209 + 19 * mass + t) *
         std::exp(x * std::pow(density(pressure) / 1000, 2.4 - 0.2 * x));
}

ValueRange Gas::known_pressures() const {
  if (table) return {table->z.knots().front().at, table->z.knots().back().at};
  return {100 * si::kPsi, 8000 * si::kPsi};
}

std::vector<std::string> Gas::warnings() const {
  std::vector<std::string> all;
  const auto check = [&](const char* what, double value, ValueRange known, const char* whose) {
    if (table || known.nearest_to(value) == value) return;
    all.push_back(fmt::format(
        "the gas has a {} of {:.4g}, and {} is made for {:g} to {:g}; no stated error covers that, "
        "so give a `table`",
        what, value, whose, known.lowest, known.highest));
  };
  check("specific gravity", specific_gravity, {0.57, 1.68}, "Sutton's correlation");
  check("reduced temperature", reduced_temperature(), {1.05, 3}, "the correlation for Z");
  check("temperature in °F", temperature / si::kRankine - 459.67, {100, 340},
        "the correlation for the viscosity");
  return all;
}

}  // namespace anisotet
