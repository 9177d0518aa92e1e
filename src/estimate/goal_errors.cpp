#include "estimate/goal_errors.hpp"

#include "estimate/scales.hpp"
#include "estimate/tuning.hpp"

namespace anisotet {
namespace {

std::vector<double> plain_errors(std::size_t g, const Goal& goal, bool is_open,
                                 const Evidence& evidence) {
  std::vector<double> errors(evidence.plain[g].size());
  for (std::size_t i = 0; i < errors.size(); ++i) {
    double& error = errors[i] = evidence.safety * std::abs(evidence.changes[g][i]);
    // All else in the change of such a rate is what the loose solve has left over.
    if (!is_open) error = std::min(error, evidence.safety * evidence.load_change);
    if (goal.kind == Goal::Kind::probe)
      error = std::max(error, tuning::kLeastProbeShare * evidence.nearby[g][i]);
    if (!is_open || !evidence.softened) continue;
    error = std::max(error, tuning::kSoftenedFactor *
                                std::abs((*evidence.softened)[g][i] - evidence.plain[g][i]));
  }
  if (goal.kind != Goal::Kind::inflow) return errors;
  // The changes along a well swing about zero, so one can vanish by chance.
  std::vector<double> widest = errors;
  for (std::size_t i = 1; i < errors.size(); ++i) {
    widest[i] = std::max(widest[i], errors[i - 1] / 2);
    widest[i - 1] = std::max(widest[i - 1], errors[i] / 2);
  }
  return widest;
}

}  // namespace

GoalReader::Values changes_nearby(const GoalReader& reader, const MeshFunction& change) {
  GoalReader::Values nearby(reader.goals().size());
  for (std::size_t g = 0; g < nearby.size(); ++g) {
    nearby[g] = read_at(change.mesh(), reader.places(g),
                        [&](const Location& at) { return change.largest_coefficient(at.tet); });
  }
  return nearby;
}

ErrorEstimate errors_of_goals(const GoalReader& reader, const Mesh& mesh, const Problem& problem,
                              const Solution& solution, const Evidence& evidence,
                              const ValueJumps& jumps) {
  const std::vector<Goal>& goals = reader.goals();
  ErrorEstimate estimate;
  estimate.energy = std::sqrt(evidence.energy_share);
  estimate.jump = jumps.place;
  estimate.contact = evidence.contact;
  estimate.locked = evidence.softened.has_value();
  const auto values = reader.read(solution.on(mesh), solution.balance, solution.well_values);
  for (std::size_t g = 0; g < goals.size(); ++g)
    estimate.goals.push_back(
        {values[g], plain_errors(g, goals[g], depends_on_mesh(goals[g], problem), evidence)});

  const double flow = rate_scale(goals, estimate, solution.balance);
  const double defect_share =
      flow > 0 && !solution.has_plain_rates ? std::abs(solution.verdict.mass_defect) / flow : 0;
  estimate.of_defect = defect_share;
  const double least_share = tuning::kLeastRateShare * std::min(1.0, evidence.energy_share);
  const double rounding = solution.work.stalled_at * (solution.u_max - solution.u_min);
  for (std::size_t g = 0; g < goals.size(); ++g) {
    const bool is_open = depends_on_mesh(goals[g], problem);
    for (std::size_t i = 0; i < values[g].size(); ++i) {
      double& error = estimate.goals[g].errors[i];
      const double size = std::abs(values[g][i]),
                   shift = std::abs(values[g][i] - evidence.plain[g][i]);
      if (goals[g].is_value_of_u()) {
        error += shift + rounding;
      } else if (is_open) {
        error = std::max(error, least_share * size) + std::max(shift, defect_share * size);
        if (jumps.touches(goals[g].outlet)) error = kInfinity;
      } else {
        error += shift;
      }
    }
  }
  return estimate;
}

void add_error_of_model(const std::vector<Goal>& goals, const Problem& problem,
                        const Solution& solution, ErrorEstimate& estimate) {
  for (std::size_t g = 0; g < goals.size(); ++g) {
    const Goal& goal = goals[g];
    if (goal.kind == Goal::Kind::probe || !depends_on_mesh(goal, problem)) continue;
    auto& [values, errors, scale] = estimate.goals[g];
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double size = !goal.is_value_of_u() ? values[i]
                          : goal.level          ? values[i] - *goal.level
                                                : solution.u_max - solution.u_min;
      errors[i] += problem.error_of_model() * std::abs(size);
    }
  }
}

}  // namespace anisotet
