#include "estimate/adjoint.hpp"

#include <numeric>

#include "algebra/subspace.hpp"
#include "core/parallel.hpp"
#include "discrete/pointwise/point_equations.hpp"
#include "estimate/tuning.hpp"

namespace anisotet {
namespace {

/// For each of the goal's values.
std::vector<double> weights_of(const GoalError& error, const std::vector<double>& changes,
                               const ErrorEstimate& estimate) {
  std::vector<double> weights(changes.size());
  if (!std::isfinite(error.share()) || error.share() == 0) return weights;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    weights[i] = tuning::kLeastWeight + error.errors[i] / error.largest();
  }
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  // Only their ratios matter. In units of the worst goal's scale, their squares cannot overflow.
  const double unit = std::exp2(std::logb(estimate.goals[estimate.worst_goal].scale));
  const double whole =
      (tuning::kLeastWeight + error.share() / estimate.worst) / (error.scale / unit);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    weights[i] = std::copysign(whole * weights[i] / total, changes[i]);
  }
  return weights;
}

void add_point_load(const System& system, const Location& at, double weight,
                    std::vector<double>& loads) {
  if (at.tet == kNone) return;
  const LocalNodes nodes = system.space.of_tet(system.mesh, at.tet);
  const Basis& basis = basis_of(4, system.space.order());
  for (int i = 0; i < nodes.count; ++i) loads[nodes[i]] += weight * basis.value(i, at.weights);
}

/// The adjoint problem's matrix is the transpose of the solution's own.
struct AdjointData {
  FineValues given;           ///< At the nodes of the solved system.
  std::vector<double> loads;  ///< At those of the richer one.
};

/// For a weighted sum of the goals' values. The tangent is that of the second system.
AdjointData adjoint_data(const System& solved, const System& richer, const Tangent* tangent,
                         const GoalReader& reader, const GoalReader::Values& all_weights) {
  const Problem& problem = solved.problem;
  const std::vector<double> zeros(solved.holder.size());
  AdjointData data{{zeros, zeros}, std::vector<double>(richer.holder.size())};
  std::map<const Surface*, double> levels;
  const auto raise = [&](const std::map<int, Surface>& conditions, const std::set<int>& tags,
                         double weight) {
    for (const auto& [tag, surface] : conditions)
      levels[&surface] += tags.contains(tag) ? weight : 0;
  };
  for (std::size_t g = 0; g < all_weights.size(); ++g) {
    const Goal& goal = reader.goals()[g];
    const std::vector<double>& weights = all_weights[g];
    if (goal.kind == Goal::Kind::rate) {
      raise(problem.surfaces, goal.outlet.surfaces, weights[0]);
      raise(problem.lines, goal.outlet.lines, weights[0]);
    }
    if (goal.kind == Goal::Kind::well_value && richer.halo.team().leads())
      data.loads[richer.wells.at(goal.well).node] += weights[0];
    for (std::size_t i = 0; i < reader.places(g).size(); ++i) {
      add_point_load(richer, reader.places(g)[i], weights[i], data.loads);
    }
  }
  for (std::size_t v = 0; v < solved.holder.size(); ++v) {
    if (solved.holder[v]) data.given.u[v] = levels[solved.holder[v]];
  }
  for (const Exchange& exchange : richer.exchanges) {
    data.loads[exchange.node] += exchange.weight * levels[&problem.surfaces.at(exchange.tag)];
  }
  std::map<int, double> of_tags;
  for (const auto& [tag, surface] : problem.surfaces) of_tags[tag] = levels[&surface];
  if (tangent) tangent->add_slopes_of_outflows(of_tags, data.loads);
  return data;
}

}  // namespace

std::vector<double> solve_adjoint(DiffusionSolver& solver, const GoalReader& reader,
                                  const GoalReader::Values& weights) {
  constexpr double kReduction = 1e-10;
  Equations& equations = solver.equations();
  const System& system = equations.system;
  PointEquations* pointwise = equations.pointwise.get();
  if (pointwise) pointwise->surplus(solver.plain_values(), {}, {}, true);
  LinearSolver& jacobian = equations.jacobian(0);
  Tangent* tangent = pointwise ? &pointwise->tangent() : nullptr;
  AdjointData data = adjoint_data(system, system, tangent, reader, weights);
  std::vector<double>& adjoint = data.given.u;
  std::vector<double> more(adjoint.size());
  if (tangent) tangent->is_transposed = jacobian.is_transposed = true;
  if (pointwise) {
    pointwise->multiply(0, adjoint, more);
  } else {
    multiply(system.matrix, adjoint, more);
  }
  add_scaled(-1, more, data.loads);
  const auto solved =
      jacobian.solve(system.constraints.to_unknowns(data.loads), {.reduction = kReduction});
  if (tangent) tangent->is_transposed = jacobian.is_transposed = false;
  if (!solved) return adjoint;
  system.constraints.to_nodes(*solved, more);
  add_scaled(1, more, adjoint);
  return adjoint;
}

std::vector<double> weigh_by_goals(std::vector<double> energies, double energy_share,
                                   const GoalChanges& goals) {
  const auto& [space, reader, estimate, changes] = goals;
  if (estimate.worst_goal == kNone || estimate.worst < tuning::kEnergySuffices * energy_share)
    return energies;
  const Goal::Kind worst = reader.goals()[estimate.worst_goal].kind;
  if (worst == Goal::Kind::total_flux || worst == Goal::Kind::crossflow) return energies;
  // The worse goals count for more. Each has the sign of its change, so that no errors cancel.
  GoalReader::Values weights;
  for (std::size_t g = 0; g < changes.size(); ++g)
    weights.push_back(weights_of(estimate.goals[g], changes[g], estimate));
  const AdjointData data =
      adjoint_data(space.poorer(), space.system(), space.tangent(), reader, weights);
  std::vector<double> errors = space.adjoint_energies(space.error_of(data.given, data.loads));
  for (std::size_t t = 0; t < errors.size(); ++t) errors[t] = std::sqrt(errors[t] * energies[t]);
  const double weighted = sum_over_tets(space.system().mesh, errors),
               plain = sum_over_tets(space.system().mesh, energies);
  if (!(weighted > 0)) return energies;
  for (std::size_t t = 0; t < errors.size(); ++t) {
    errors[t] = estimate.worst * errors[t] / weighted + energy_share * energies[t] / plain;
  }
  return errors;
}

}  // namespace anisotet
