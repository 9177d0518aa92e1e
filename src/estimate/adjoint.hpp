#pragma once

#include "discrete/solver.hpp"
#include "estimate/accuracy.hpp"
#include "estimate/goals.hpp"
#include "estimate/richer_space.hpp"

namespace anisotet {

/// At the nodes of a solver that has solved: how much a unit of load there adds to a weighted sum
/// of the goals' values.
std::vector<double> solve_adjoint(DiffusionSolver& solver, const GoalReader& reader,
                                  const GoalReader::Values& weights);

struct GoalChanges {
  const RicherSpace& space;
  const GoalReader& reader;
  const ErrorEstimate& estimate;
  const GoalReader::Values& changes;  ///< From the solved to the richer system.
};

/// Each tetrahedron's part in the goals' errors, up to one factor, from its part in the error's
/// energy. `energy_share` is that energy over the solution's. Where it does not speak for the
/// goals, this solves the adjoint problem, which says how much an error at each place matters.
std::vector<double> weigh_by_goals(std::vector<double> energies, double energy_share,
                                   const GoalChanges& goals);

}  // namespace anisotet
