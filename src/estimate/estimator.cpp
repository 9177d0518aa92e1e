#include "estimate/estimator.hpp"

#include "core/parallel.hpp"
#include "discrete/outflows.hpp"
#include "estimate/adjoint.hpp"
#include "estimate/remainder.hpp"
#include "estimate/scales.hpp"
#include "estimate/softening.hpp"
#include "estimate/value_jumps.hpp"

namespace anisotet {
namespace {

/// Where the orders differ by more than this share of the energy, the richer may be locked too.
constexpr double kSuspectShare = 0.5;
/// The truth may lie a little beyond the softened solution, which has an error of its own.
constexpr double kSoftenedFactor = 1.2, kSoftenedTolerance = 1e-6;

/// By how much two rules of quadrature differ on the sources and inflows.
double change_of_loads(const Loads& a, const Loads& b) {
  double change = std::abs(a.source - b.source);
  for (const auto& [tag, inflow] : a.inflow) change += std::abs(inflow - b.inflow.at(tag));
  return change;
}

}  // namespace

Estimator::Estimator(DiffusionSolver& solver, const std::vector<Goal>& goals)
    : solver_(solver),
      reader_(solver.system().mesh, solver.system().problem, goals),
      space_(solver.system(), &solver.linear_solver(), solver.options().progress),
      richer_(space_.solve(solver.plain_values())),
      energy_(sum_over_tets(solver.system().mesh, space_.energies(richer_.values.u))) {
  const FineValues& plain = solver.plain_values();
  values_ = reader_.read(solver.system(), plain, surplus_at_nodes(solver.system(), plain));
  const std::vector<double> change = difference_of(richer_.values, space_.lifted(plain));
  error_energies_ = space_.energies(change);
  const bool suspect =
      sum_over_tets(solver.system().mesh, error_energies_) > kSuspectShare * energy_ ||
      !richer_.settled;
  const double factor = safety_factor(space_, richer_.values.u, error_energies_);
  for (double& energy : error_energies_) energy *= factor;
  estimate_plain_errors(change, factor);
  if (suspect) allow_for_locking();
}

void Estimator::estimate_plain_errors(const std::vector<double>& change, double factor) {
  const System& richer = space_.system();
  const MeshFunction changed(richer.mesh, richer.space, change);
  const double load_change = change_of_loads(solver_.system().loads, richer.loads);
  errors_ = changes_ = reader_.read(richer, richer_.values, space_.surplus(richer_.values));
  for (std::size_t g = 0; g < values_.size(); ++g) {
    const std::vector<double> nearby =
        read_at(richer.mesh, reader_.places(g),
                [&](const Location& at) { return changed.largest_coefficient(at.tet); });
    const bool is_settled = !depends_on_mesh(reader_.goals()[g], richer.problem);
    for (std::size_t i = 0; i < values_[g].size(); ++i) {
      changes_[g][i] -= values_[g][i];
      errors_[g][i] = factor * std::abs(changes_[g][i]);
      // All else in the change of such a rate is what the loose solve has left over.
      if (is_settled) errors_[g][i] = std::min(errors_[g][i], factor * load_change);
      if (reader_.goals()[g].kind != Goal::Kind::probe) continue;

      errors_[g][i] = std::max(errors_[g][i], kLeastProbeShare * nearby[i]);
    }
  }
}

void Estimator::allow_for_locking() {
  const System& system = solver_.system();
  const std::optional<Problem> softer = softened(system.mesh, system.problem, system.space.order());
  if (!softer) return;
  locked_ = true;
  SolverOptions options = solver_.options();
  options.tolerance = kSoftenedTolerance;
  const Solution solution = solve_diffusion(system.mesh, *softer, {}, options);
  const auto soft = reader_.read(solution.on(system.mesh), solution.balance, solution.well_values);
  for (std::size_t g = 0; g < values_.size(); ++g) {
    if (!depends_on_mesh(reader_.goals()[g], system.problem)) continue;
    for (std::size_t i = 0; i < values_[g].size(); ++i) {
      errors_[g][i] =
          std::max(errors_[g][i], kSoftenedFactor * std::abs(soft[g][i] - values_[g][i]));
    }
  }
}

std::vector<double> Estimator::enforced_energies() const {
  if (!solver_.system().halo.team().any(solver_.values().u != solver_.plain_values().u))
    return std::vector<double>(error_energies_.size());
  std::vector<double> shift = difference_of(solver_.values(), solver_.plain_values());
  std::vector<double> zeros(shift.size());
  return space_.energies(space_.lifted({std::move(shift), std::move(zeros)}).u);
}

ErrorEstimate Estimator::judge(const Solution& solution) const {
  const Mesh& mesh = solver_.system().mesh;
  const Problem& problem = solver_.system().problem;
  const ValueJumps jumps = find_value_jumps(mesh, problem, solution);
  const double error_energy =
      sum_over_tets(mesh, error_energies_) + sum_over_tets(mesh, enforced_energies());
  const double energy_share = energy_ > 0 && !jumps.place ? error_energy / energy_ : 0;
  ErrorEstimate estimate;
  estimate.energy = jumps.place ? 1 : std::sqrt(energy_share);
  estimate.jump = jumps.place;
  estimate.locked = locked_;

  const auto values = reader_.read(solution.on(mesh), solution.balance, solution.well_values);
  for (std::size_t g = 0; g < values.size(); ++g) estimate.goals.push_back({values[g], errors_[g]});
  const double flow = rate_scale(reader_.goals(), estimate, solution.balance);
  const double defect_share = flow > 0 ? std::abs(solution.verdict.mass_defect) / flow : 0;
  const double range = solution.u_max - solution.u_min, rounding = solution.work.stalled_at * range;
  for (std::size_t g = 0; g < values.size(); ++g) {
    const Goal& goal = reader_.goals()[g];
    const bool is_value = goal.kind == Goal::Kind::probe || goal.kind == Goal::Kind::well_value;
    const bool is_open = depends_on_mesh(goal, problem);
    for (std::size_t i = 0; i < values[g].size(); ++i) {
      double& error = estimate.goals[g].errors[i];
      const double size = std::abs(values[g][i]), shift = std::abs(values[g][i] - values_[g][i]);
      if (is_value) {
        error += shift + rounding;
        if (goal.kind == Goal::Kind::well_value) error += problem.error_of_model() * range;
      } else if (is_open) {
        error = std::max(error, kLeastRateShare * std::min(1.0, energy_share) * size) +
                std::max(shift, defect_share * size) + problem.error_of_model() * size;
        if (jumps.touches(goal.outlet)) error = kInfinity;
      } else {
        error += shift;
      }
    }
  }
  judge_shares(reader_.goals(), problem, solution, estimate);
  return estimate;
}

std::vector<double> Estimator::element_errors(const ErrorEstimate& estimate) const {
  std::vector<double> energies = enforced_energies();

  for (std::size_t t = 0; t < energies.size(); ++t) energies[t] += error_energies_[t];
  const double energy_share = estimate.jump ? 0 : estimate.energy * estimate.energy;
  return weigh_by_goals(std::move(energies), energy_share, {space_, reader_, estimate, changes_});
}

}  // namespace anisotet
