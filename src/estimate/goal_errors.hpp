#pragma once

#include "estimate/accuracy.hpp"
#include "estimate/goals.hpp"
#include "estimate/value_jumps.hpp"

namespace anisotet {

/// What the next order has shown of a plain solution, steady or after a step.
struct Evidence {
  GoalReader::Values plain;    ///< The goals' values, before the bounds were seen to.
  GoalReader::Values changes;  ///< From this order to the next.
  GoalReader::Values nearby;   ///< For a probe, the largest such change in each point's element.
  std::optional<GoalReader::Values> softened{};  ///< If the elements may lock: see locking.hpp.
  double safety = 1;                             ///< As Safety::factor.
  double energy_share = 0;                       ///< The error's energy over the solution's.
  double load_change = 0;  ///< By how much two rules of quadrature differ on the loads.
  std::optional<ErrorEstimate::Contact> contact{};
};

/// Evidence::nearby, from the change of u.
GoalReader::Values changes_nearby(const GoalReader& reader, const MeshFunction& change);

/// The values and the errors of the goals for the solution as it is given out, with no scales yet.
ErrorEstimate errors_of_goals(const GoalReader& reader, const Mesh& mesh, const Problem& problem,
                              const Solution& solution, const Evidence& evidence,
                              const ValueJumps& jumps);

/// Adds what no finer mesh can take away.
void add_error_of_model(const std::vector<Goal>& goals, const Problem& problem,
                        const Solution& solution, ErrorEstimate& estimate);

}  // namespace anisotet
