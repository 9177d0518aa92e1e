#include "estimate/bracket.hpp"

#include "core/parallel.hpp"
#include "discrete/surface_terms.hpp"
#include "estimate/conserved_flux.hpp"
#include "estimate/value_jumps.hpp"
#include "model/terms.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

/// Each limit is moved outwards by this share, for the rounding of its sums.
constexpr double kBracketMargin = 1e-10;

std::string obstacle_to_bracket(const Problem& problem) {
  if (!problem.drains.empty()) return "a well is a line, or has a skin";
  if (is_periodic(problem.periodic)) return "sides are periodic";
  const Traits regions = problem.traits_of_regions(), all = problem.traits();
  if (all.is_nonlinear) return "a law depends on u";
  if (all.has_velocity) return "there is a velocity";
  if (all.has_contact) return "a contact's conductance varies";
  if (regions.has_source) return "there is a source";
  if (regions.has_exchange) return "a region takes up u";
  if (!regions.is_constant_in_cells) return "D varies within elements";
  for (const auto* conditions : {&problem.surfaces, &problem.lines}) {
    for (const auto& [tag, surface] : *conditions) {
      if (surface.law.traits().has_source) return "an inflow is given";
      if (surface.kind == Surface::Kind::total_rate) return "a well has a fixed rate";
      if (surface.law.traits().has_exchange) return "there is a Robin condition";
    }
  }
  return {};
}

double energy_of(const Problem& problem, const MeshFunction& u) {
  const Mesh& mesh = u.mesh();
  const MeanDiffusion diffusions(mesh, problem);
  double energy = parallel_sum(own_tets(mesh), [&](std::size_t t) {
    const Sym3& diffusion = diffusions(t);
    double mean = 0;
    for (const auto& point : stiffness_rule(u.order())) {
      mean += point.weight * quadratic(diffusion, u.gradient(t, point.at));
    }
    return mean * volume(corners(mesh, mesh.tets[t]));
  });
  const auto add = [&](const Link& link) {
    if (vertex_halo(mesh).owns_cell(mesh.triangles[link.triangle]))
      energy += link.weight * std::pow(u.coefficient(link.a) - u.coefficient(link.b), 2);
  };
  for_each_fracture_link(mesh, u.space(), problem, add);
  for_each_barrier_link(mesh, u.space(), problem, add);
  return team_of(mesh).sum(energy);
}

Outlet outlet_at(const Problem& problem, double level) {
  Outlet outlet;
  for (const auto& [conditions, tags] :
       {std::pair{&problem.surfaces, &outlet.surfaces}, {&problem.lines, &outlet.lines}}) {
    for (const auto& [tag, surface] : *conditions) {
      if (surface.kind == Surface::Kind::value && surface.value.constant == level)
        tags->insert(tag);
    }
  }
  return outlet;
}

}  // namespace

BracketOrReason energy_bracket(const Mesh& mesh, const Problem& problem, const Solution& solution,
                               const Progress& progress) {
  if (std::string why = obstacle_to_bracket(problem); !why.empty()) return {{}, std::move(why)};
  if (find_value_jumps(mesh, problem, solution).any_contact) {
    return {{}, "different given values touch"};
  }
  const double upper = energy_of(problem, solution.on(mesh));
  const double lower = energy_from_below(mesh, problem, solution, upper, progress);
  return {Bracket{(1 - kBracketMargin) * lower, (1 + kBracketMargin) * upper}};
}

BracketOrReason flow_bracket(const Mesh& mesh, const Problem& problem, const Solution& solution,
                             const Progress& progress) {
  if (std::string why = obstacle_to_bracket(problem); !why.empty()) return {{}, std::move(why)};
  std::set<double> levels;
  for (const auto* conditions : {&problem.surfaces, &problem.lines}) {
    for (const auto& [tag, surface] : *conditions) {
      if (surface.kind != Surface::Kind::value) continue;
      if (!surface.value.is_constant()) return {{}, "a given value varies"};
      levels.insert(surface.value.constant);
    }
  }
  if (levels.size() != 2) return {{}, "the flow is not between just two fixed values"};
  BracketOrReason found = energy_bracket(mesh, problem, solution, progress);
  if (found.bracket) {
    // The energy is the flow times the drop.
    const double drop = *levels.rbegin() - *levels.begin();
    found.bracket = {found.bracket->lower / drop, found.bracket->upper / drop};
    // A mass defect can lift the reported flow above that limit, which would only puzzle.
    for (const double level : levels) {
      const double reported = std::abs(outlet_at(problem, level).rate(solution.balance));
      found.bracket->upper = std::max(found.bracket->upper, reported);
    }
  }
  return found;
}

}  // namespace anisotet
