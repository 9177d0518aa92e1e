#include "estimate/estimator.hpp"

#include "core/parallel.hpp"
#include "discrete/outflows.hpp"
#include "estimate/adjoint.hpp"
#include "estimate/locking.hpp"
#include "estimate/remainder.hpp"
#include "estimate/scales.hpp"
#include "estimate/shape_error.hpp"
#include "estimate/tuning.hpp"
#include "estimate/value_jumps.hpp"

namespace anisotet {
namespace {

/// By how much two rules of quadrature differ on the sources and inflows.
double change_of_loads(const Loads& a, const Loads& b) {
  double change = std::abs(a.source - b.source);
  for (const auto& [tag, inflow] : a.inflow) change += std::abs(inflow - b.inflow.at(tag));
  return change;
}

}  // namespace

Estimator::Estimator(DiffusionSolver& solver, const std::vector<Goal>& goals, Care care)
    : solver_(solver),
      reader_(solver.system().mesh, solver.system().problem, goals),
      space_(solver.system(), &solver.equations().jacobian(0), solver.options().progress) {
  if (solver.system().terms) space_.linearise(solver.plain_values(), {});
  richer_ = space_.solve(solver.plain_values(), care);
  reader_.leaves_out_inflow = care == Care::rough;
  gather_evidence();
}

void Estimator::take_full_care() {
  const bool lacks_inflow = std::exchange(reader_.leaves_out_inflow, false) &&
                            std::ranges::any_of(reader_.goals(), &Goal::is_along_well);
  if (richer_.is_final && !lacks_inflow) return;
  if (!richer_.is_final) richer_ = space_.solve(solver_.plain_values(), Care::full, &richer_);
  gather_evidence();
}

void Estimator::gather_evidence() {
  const System &system = solver_.system(), &richer = space_.system();
  const FineValues& plain = solver_.plain_values();
  energy_ = sum_over_tets(system.mesh, space_.energies_of_solution(richer_.values.u));
  // A source and a reaction may give a constant, whose own energy is only rounding.
  if (system.terms || system.problem.traits_of_regions().has_exchange)
    energy_ +=
        tuning::kLeastEnergyOfLevel * sum_over_tets(system.mesh, space_.energies(richer_.values.u));
  const std::vector<double> change = difference_of(richer_.values, space_.lifted(plain));
  error_energies_ = space_.energies(change);
  evidence_.plain = reader_.read(system, plain, surplus_at_nodes(system, plain));
  evidence_.changes =
      less(reader_.read(richer, richer_.values, space_.surplus(richer_.values)), evidence_.plain);
  evidence_.nearby = changes_nearby(reader_, {richer.mesh, richer.space, change});
  evidence_.load_change = change_of_loads(system.loads, richer.loads);
  roughness_ = ratio_of_changes(space_, richer_.values.u, error_energies_);
  const Safety safety = safety_of(system, roughness_, error_energies_, energy_);
  evidence_.safety = safety.factor;
  evidence_.contact = safety.contact;
  evidence_.softened.reset();
  if (looks_locked(sum_over_tets(system.mesh, error_energies_), energy_, richer_.settled) &&
      may_lock(system.mesh, system.problem))
    evidence_.softened = softened_values(solver_.equations(), {}, plain, reader_);
  for (double& energy : error_energies_) energy *= evidence_.safety;
}

std::vector<double> Estimator::enforced_energies() const {
  if (!solver_.system().halo.team().any(solver_.values().u != solver_.plain_values().u))
    return std::vector<double>(error_energies_.size());
  return space_.energies(
      space_.lifted(FineValues::of(difference_of(solver_.values(), solver_.plain_values()))).u);
}

ErrorEstimate Estimator::judge(const Solution& solution) const {
  const Mesh& mesh = solver_.system().mesh;
  const Problem& problem = solver_.system().problem;
  const ValueJumps jumps = find_value_jumps(mesh, problem, solution);
  const double error_energy =
      sum_over_tets(mesh, error_energies_) + sum_over_tets(mesh, enforced_energies());
  Evidence evidence = evidence_;
  evidence.energy_share = energy_ > 0 && !jumps.place ? error_energy / energy_ : 0;
  ErrorEstimate estimate = errors_of_goals(reader_, mesh, problem, solution, evidence, jumps);
  const std::vector<Goal>& goals = reader_.goals();
  add_error_of_model(goals, problem, solution, estimate);
  GoalReader::Values values;
  estimate.judged_by_norm = true;
  for (std::size_t g = 0; g < goals.size(); ++g) {
    values.push_back(estimate.goals[g].values);
    if (!values[g].empty() && !goals[g].is_along_well() && depends_on_mesh(goals[g], problem))
      estimate.judged_by_norm = false;
  }
  std::vector<double> scales =
      scales_of(goals, values, steady_scale_rules(goals, estimate, solution));
  narrow_scales(goals, values, problem.variable, solution.u_max, scales);
  find_worst_goal(scales, estimate);
  count_error_of_whole(estimate.energy, estimate);
  add_error_of_shape(reader_, mesh, problem, solution, estimate);
  estimate.add_share(solution.work.smoothing);
  if (jumps.place) estimate.energy = 1;
  return estimate;
}

std::vector<double> Estimator::element_errors(const ErrorEstimate& estimate) const {
  std::vector<double> moved = enforced_energies(), energies = error_energies_;
  for (std::size_t t = 0; t < energies.size(); ++t) energies[t] += moved[t];
  const double energy_share = estimate.jump ? 0 : estimate.energy * estimate.energy;
  std::vector<double> errors = weigh_by_goals(std::move(energies), energy_share,
                                              {space_, reader_, estimate, evidence_.changes});
  if (!(estimate.of_defect > tuning::kNotableDefect * estimate.worst)) return errors;

  // A mass defect grows as the change that enforcing has made, and not as its square.
  const Mesh& mesh = solver_.system().mesh;
  for (double& energy : moved) energy = std::sqrt(energy);
  const double share = std::min(estimate.of_defect / estimate.worst, tuning::kMostDefectShare),
               all = sum_over_tets(mesh, moved);
  const double weight = all > 0 ? share / (1 - share) * sum_over_tets(mesh, errors) / all : 0;
  for (std::size_t t = 0; t < errors.size(); ++t) errors[t] += weight * moved[t];
  return errors;
}

}  // namespace anisotet
