#include "reservoir/production.hpp"

#include <fmt/core.h>

#include "core/parallel.hpp"
#include "estimate/inflow.hpp"
#include "mesh/elements.hpp"

namespace anisotet {
namespace {

std::optional<double> outer_pressure(const Completions& completions, const Problem& problem) {
  std::set<double> pressures;
  for (const auto& [tag, surface] : problem.surfaces) {
    const auto drains = [tag = tag](const auto& well) {
      return well.outlet.surfaces.contains(tag);
    };

    if (!surface.fixes_level() || std::ranges::any_of(completions.wells, drains)) continue;
    if (!surface.level().is_constant()) return {};
    pressures.insert(surface.level().constant);
  }
  return pressures.size() == 1 ? std::optional(*pressures.begin()) : std::nullopt;
}

std::vector<InflowInterval> intervals_of(const WellPath& path, const std::vector<double>& rates) {
  const double step = path.length() / double(rates.size());
  std::vector<InflowInterval> intervals(rates.size());
  for (int k = 0; k < std::ssize(rates); ++k)
    intervals[k] = {k * step, (k + 1) * step, path.at((k + 0.5) * step), rates[k]};
  return intervals;
}

}  // namespace

Production measure_production(const Completions& completions, const Mesh& mesh,
                              const Problem& problem, const Solution& solution,
                              const KnownInflows& known) {
  Production production;
  production.units = completions.units;
  const Substitution& variable = problem.variable;
  production.average_pressure = mean_shown(problem, solution.on(mesh));
  const std::optional<double> outer = outer_pressure(completions, problem);
  production.reference_pressure =
      outer ? variable.at_datum(*outer) : mean_shown(problem, solution.on(mesh), variable.datum);
  const InflowMeter meter(mesh, problem);
  for (int w = 0; w < std::ssize(completions.wells); ++w) {
    const auto& well = completions.wells[w];
    const auto solved = solution.well_values.find(w);
    const double rate = well.outlet.rate(solution.balance);
    // A steady case is solved for the pressure behind a skin that grows with the rate.
    const double pressure = variable.at_datum(
        (solved == solution.well_values.end() ? well.pressure.value_or(0) : solved->second) -
        (problem.is_in_time ? 0 : well.schedule.further_drop(rate)));
    const double drawdown = production.reference_pressure - pressure;
    const bool draws = std::abs(drawdown) > 1e-12 * std::abs(pressure);
    const auto rates = known.contains(well.name) ? known.at(well.name)
                                                 : meter.along(well.path, well.outlet,
                                                               solution.on(mesh), solution.balance);
    production.wells.push_back(
        {well.name, rate, pressure,
         draws ? std::optional(rate == 0 ? 0 : rate / drawdown) : std::nullopt, !well.pressure,
         intervals_of(well.path, rates), crossflow_of(rates)});
  }
  for (const auto& fracture : completions.fractures) {
    production.fracture_rates.emplace_back(fracture.name, fracture.outlet.rate(solution.balance));
  }
  return production;
}

std::optional<std::string> gas_range_warning(const Completions& completions,
                                             const ValueRange& pressures) {
  if (!completions.gas) return {};
  const Units& units = completions.units;
  const ValueRange known = completions.gas->known_pressures();
  const double low = known.lowest / units.pascals, high = known.highest / units.pascals;
  const bool is_below = pressures.lowest < low * (1 - 1e-6);
  if (!is_below && pressures.highest <= high * (1 + 1e-6)) return {};
  const auto& table = completions.gas->table;
  return fmt::format(
      "the pressure reaches {:.5g} {}, but {} from {:.5g} to {:.5g}; no stated error covers that, "
      "so {}",
      is_below ? pressures.lowest : pressures.highest, units.pressure,
      table ? table->file + " has rows only" : "the correlations for the gas are made for those",
      low, high,
      table ? "add rows: Z and the viscosity stay level beyond the last" : "give a `table`");
}

std::vector<std::string> negative_pressure_warnings(const Production& production,
                                                    const Problem& problem,
                                                    const Solution& solution) {
  // A case that gives a negative pressure measures them from some other level.
  const auto is_negative = [](const auto& entry) {
    const Surface& surface = entry.second;

    return surface.fixes_level() && surface.level().is_constant() && surface.level().constant < 0;
  };
  if (std::ranges::any_of(problem.surfaces, is_negative)) return {};
  const Units& units = production.units;
  std::vector<std::string> warnings;
  for (const auto& well : production.wells) {
    if (!well.has_fixed_rate || well.pressure >= 0 || well.rate <= 0) continue;
    warnings.push_back(
        fmt::format("the well \"{}\" cannot deliver a rate of {:.6g} {}: that needs a negative "
                    "absolute pressure, "
                    "{:.4g} {}; lower the rate, or give the well a pressure",
                    well.name, well.rate, units.rate, well.pressure, units.pressure));
  }
  const ValueBounds& bounds = solution.verdict.bounds;
  if (warnings.empty() && !bounds.why_no_lower.empty() &&
      solution.shown_range().first < -bounds.tolerance) {
    warnings.push_back(fmt::format(
        "the rock cannot deliver what is drawn from it: that needs a negative absolute pressure, "
        "{:.4g} {}, since {}; lower that rate",
        solution.shown_range().first, units.pressure, bounds.why_no_lower));
  }
  return warnings;
}

}  // namespace anisotet
