#include "reservoir/production.hpp"

#include <fmt/core.h>

#include "core/parallel.hpp"
#include "estimate/inflow.hpp"
#include "mesh/elements.hpp"

namespace anisotet {
namespace {

double volume_average(const Problem& problem, const MeshFunction& u) {
  const Mesh& mesh = u.mesh();
  const bool any_active = problem.inactive_regions.size() < problem.materials.size();
  const auto volume_of = [&](std::size_t t) {
    return problem.inactive_regions.contains(mesh.regions[t]) && any_active
               ? 0
               : volume(corners(mesh, mesh.tets[t]));
  };
  const double integral =
      sum_over_tets(mesh, [&](std::size_t t) { return volume_of(t) * u.mean(t); });
  return integral / sum_over_tets(mesh, volume_of);
}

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
  production.average_pressure = volume_average(problem, solution.on(mesh));
  production.reference_pressure =
      outer_pressure(completions, problem).value_or(production.average_pressure);
  const InflowMeter meter(mesh, problem);
  for (int w = 0; w < std::ssize(completions.wells); ++w) {
    const auto& well = completions.wells[w];
    const auto solved = solution.well_values.find(w);
    const double pressure =
        solved == solution.well_values.end() ? well.pressure.value_or(0) : solved->second;
    const double rate = well.outlet.rate(solution.balance);
    const double drawdown = production.reference_pressure - pressure;
    const bool draws = std::abs(drawdown) > 1e-12 * std::abs(pressure);
    const auto rates = known.contains(well.name) ? known.at(well.name)
                                                 : meter.along(well.path, well.outlet,
                                                               solution.on(mesh), solution.balance);
    production.wells.push_back(
        {well.name, rate, pressure, draws ? std::optional(rate / drawdown) : std::nullopt,
         !well.pressure, intervals_of(well.path, rates), crossflow_of(rates)});
  }
  for (const auto& fracture : completions.fractures) {
    production.fracture_rates.emplace_back(fracture.name, fracture.outlet.rate(solution.balance));
  }
  return production;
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
  if (warnings.empty() && !bounds.why_no_lower.empty() && solution.u_min < -bounds.tolerance) {
    warnings.push_back(fmt::format(
        "the rock cannot deliver what is drawn from it: that needs a negative absolute pressure, "
        "{:.4g} {}, since {}; lower that rate",
        solution.u_min, units.pressure, bounds.why_no_lower));
  }
  return warnings;
}

}  // namespace anisotet
