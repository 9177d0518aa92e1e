#include "reservoir/production.hpp"

#include "core/parallel.hpp"
#include "mesh/elements.hpp"

namespace anisotet {
namespace {

double volume_average(const Mesh& mesh, const std::vector<double>& u) {
  const auto volume_of = [&](std::size_t t) { return volume(corners(mesh, mesh.tets[t])); };
  const double integral = parallel_sum(mesh.tets.size(), [&](std::size_t t) {
    const auto [a, b, c, d] = mesh.tets[t];
    return volume_of(t) * (u[a] + u[b] + u[c] + u[d]) / 4;
  });
  return integral / parallel_sum(mesh.tets.size(), volume_of);
}

std::optional<double> outer_pressure(const Completions& completions, const Problem& problem) {
  std::set<double> pressures;
  for (const auto& [tag, surface] : problem.surfaces) {
    const auto drains = [tag = tag](const auto& well) {
      return well.outlet.surfaces.contains(tag);
    };
    const bool fixes = surface.kind == Surface::Kind::value || surface.kind == Surface::Kind::robin;
    if (!fixes || std::ranges::any_of(completions.wells, drains)) continue;
    if (!surface.value.is_constant()) return {};
    pressures.insert(surface.value.constant);
  }
  return pressures.size() == 1 ? std::optional(*pressures.begin()) : std::nullopt;
}

}  // namespace

double Outlet::rate(const Balance& balance) const {
  double total = 0;
  for (const auto& [tag, part] : balance.outflow) total += surfaces.contains(tag) ? part : 0;
  for (const auto& [tag, part] : balance.line_outflow) total += lines.contains(tag) ? part : 0;
  return total;
}

Production measure_production(const Completions& completions, const Mesh& mesh,
                              const Problem& problem, const Solution& solution) {
  Production production;
  production.units = completions.units;
  production.average_pressure = volume_average(mesh, solution.u);
  production.reference_pressure =
      outer_pressure(completions, problem).value_or(production.average_pressure);
  for (int w = 0; w < std::ssize(completions.wells); ++w) {
    const auto& well = completions.wells[w];
    const auto solved = solution.well_values.find(w);
    const double pressure =
        solved == solution.well_values.end() ? well.pressure.value_or(0) : solved->second;
    const double rate = well.outlet.rate(solution.balance);
    const double drawdown = production.reference_pressure - pressure;
    const bool draws = std::abs(drawdown) > 1e-12 * std::abs(pressure);
    production.wells.push_back(
        {well.name, rate, pressure, draws ? std::optional(rate / drawdown) : std::nullopt});
  }
  for (const auto& fracture : completions.fractures) {
    production.fracture_rates.emplace_back(fracture.name, fracture.outlet.rate(solution.balance));
  }
  return production;
}

}  // namespace anisotet
