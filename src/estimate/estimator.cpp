#include "estimate/estimator.hpp"

#include "core/parallel.hpp"
#include "estimate/adjoint.hpp"
#include "estimate/remainder.hpp"
#include "estimate/scales.hpp"
#include "estimate/softening.hpp"
#include "estimate/value_jumps.hpp"
#include "fem/outflows.hpp"

namespace anisotet {
namespace {

/// A change can vanish by chance where the error does not. So a rate's error is at least this
/// share of the energy's, and a probe's this share of the largest change in its element.
constexpr double kLeastRateShare = 0.5, kLeastProbeShare = 0.25;
/// Where the orders differ by more than this share of the energy, the richer may be locked too.
constexpr double kSuspectShare = 0.5;
/// The truth may lie a little beyond the softened solution, which has an error of its own.
constexpr double kSoftenedFactor = 1.2, kSoftenedTolerance = 1e-6;
/// The energy steers the mesh alone while no goal's error is this many times as large.
constexpr double kEnergySuffices = 2;

int most_iterations(int order) { return order == 1 ? 300 : 1000; }

double sum_of(const std::vector<double>& parts) {
  return parallel_sum(parts.size(), [&](std::size_t t) { return parts[t]; });
}

std::vector<double> difference_of(const FineValues& a, const FineValues& b) {
  std::vector<double> difference(a.u.size());
  parallel_for(difference.size(),
               [&](std::size_t v) { difference[v] = (a.u[v] - b.u[v]) + (a.low[v] - b.low[v]); });
  return difference;
}

/// By how much two rules of quadrature differ on the sources and inflows.
double change_of_loads(const Loads& a, const Loads& b) {
  double change = std::abs(a.source - b.source);
  for (const auto& [tag, inflow] : a.inflow) change += std::abs(inflow - b.inflow.at(tag));
  return change;
}

double largest_on_tet(const MeshFunction& f, std::size_t t) {
  const auto [least, most] = std::ranges::minmax(f.on_tet(t));
  return std::max(-least, most);
}

}  // namespace

Estimator::Estimator(DiffusionSolver& solver, const std::vector<Goal>& goals)
    : solver_(solver),
      reader_(solver.system().mesh, solver.system().problem, goals),
      space_(solver),
      richer_(space_.solve(most_iterations(solver.options().order))),
      energy_(sum_of(space_.energies(richer_.values.u))) {
  const FineValues& plain = solver.plain_values();
  values_ = read(solver.system(), plain, surplus_at_nodes(solver.system(), plain));
  const std::vector<double> change = difference_of(richer_.values, space_.lifted(plain));
  error_energies_ = space_.energies(change);
  const bool suspect = sum_of(error_energies_) > kSuspectShare * energy_ || !richer_.settled;
  const double factor = safety_factor(space_, richer_.values.u, error_energies_);
  for (double& energy : error_energies_) energy *= factor;
  estimate_plain_errors(change, factor);
  if (suspect) allow_for_locking();
}

GoalReader::Values Estimator::read(const System& system, const FineValues& values,
                                   std::span<const double> surplus) const {
  std::map<int, double> wells;
  for (const auto& [number, well] : system.wells) wells[number] = values.u[well.node];
  return reader_.read({system.mesh, system.space, values.u}, balance_of(system, values, surplus),
                      wells);
}

void Estimator::estimate_plain_errors(const std::vector<double>& change, double factor) {
  const System& richer = space_.system();
  const MeshFunction changed(richer.mesh, richer.space, change);
  const double load_change = change_of_loads(solver_.system().loads, richer.loads);
  errors_ = changes_ = read(richer, richer_.values, space_.surplus(richer_.values));
  for (std::size_t g = 0; g < values_.size(); ++g) {
    const bool is_settled = !depends_on_mesh(reader_.goals()[g], richer.problem);
    for (std::size_t i = 0; i < values_[g].size(); ++i) {
      changes_[g][i] -= values_[g][i];
      errors_[g][i] = factor * std::abs(changes_[g][i]);
      // All else in the change of such a rate is what the loose solve has left over.
      if (is_settled) errors_[g][i] = std::min(errors_[g][i], factor * load_change);
      if (reader_.goals()[g].kind != Goal::Kind::probe) continue;
      const double nearby = largest_on_tet(changed, reader_.places(g)[i].tet);
      errors_[g][i] = std::max(errors_[g][i], kLeastProbeShare * nearby);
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
  if (solver_.values().u == solver_.plain_values().u) return {};
  std::vector<double> shift = difference_of(solver_.values(), solver_.plain_values());
  std::vector<double> zeros(shift.size());
  return space_.energies(space_.lifted({std::move(shift), std::move(zeros)}).u);
}

ErrorEstimate Estimator::judge(const Solution& solution) const {
  const Mesh& mesh = solver_.system().mesh;
  const Problem& problem = solver_.system().problem;
  const ValueJumps jumps = find_value_jumps(mesh, problem, solution);
  const double error_energy = sum_of(error_energies_) + sum_of(enforced_energies());
  const double energy_share = energy_ > 0 && !jumps.place ? error_energy / energy_ : 0;
  ErrorEstimate estimate;
  estimate.energy = jumps.place ? 1 : std::sqrt(energy_share);
  estimate.jump = jumps.place;
  estimate.locked = locked_;

  const auto values = reader_.read(solution.on(mesh), solution.balance, solution.well_values);
  for (std::size_t g = 0; g < values.size(); ++g) estimate.goals.push_back({values[g], errors_[g]});
  const double flow = rate_scale(reader_.goals(), estimate, solution.balance);
  const double defect_share = flow > 0 ? std::abs(solution.verdict.mass_defect) / flow : 0;
  const double rounding = solution.work.stalled_at * (solution.u_max - solution.u_min);
  for (std::size_t g = 0; g < values.size(); ++g) {
    const Goal& goal = reader_.goals()[g];
    const bool is_value = goal.kind == Goal::Kind::probe || goal.kind == Goal::Kind::well_value;
    const bool is_open = depends_on_mesh(goal, problem);
    for (std::size_t i = 0; i < values[g].size(); ++i) {
      double& error = estimate.goals[g].errors[i];
      const double size = std::abs(values[g][i]), shift = std::abs(values[g][i] - values_[g][i]);
      if (is_value) {
        error += shift + rounding;
      } else if (is_open) {
        error = std::max(error, kLeastRateShare * std::min(1.0, energy_share) * size) +
                std::max(shift, defect_share * size);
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
  energies.resize(error_energies_.size());
  for (std::size_t t = 0; t < energies.size(); ++t) energies[t] += error_energies_[t];
  const double energy_share = estimate.jump ? 0 : estimate.energy * estimate.energy;
  if (estimate.worst_goal == kNone || estimate.worst < kEnergySuffices * energy_share ||
      reader_.goals()[estimate.worst_goal].kind == Goal::Kind::total_flux) {
    return energies;
  }

  const AdjointData data =
      adjoint_data(solver_.system(), space_.system(), reader_, estimate, changes_);
  std::vector<double> errors = space_.energies(
      space_.error_of(data.given, data.loads, most_iterations(solver_.options().order)));
  for (std::size_t t = 0; t < errors.size(); ++t) errors[t] = std::sqrt(errors[t] * energies[t]);
  const double weighted = sum_of(errors), plain = sum_of(energies);
  if (!(weighted > 0)) return energies;
  for (std::size_t t = 0; t < errors.size(); ++t) {
    errors[t] = estimate.worst * errors[t] / weighted + energy_share * energies[t] / plain;
  }
  return errors;
}

}  // namespace anisotet
