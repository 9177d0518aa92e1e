#pragma once

#include "estimate/accuracy.hpp"
#include "estimate/goals.hpp"
#include "fem/defect_correction.hpp"

namespace anisotet {

/// The data of the problem whose solution says how much an error at each place matters to the
/// goals. The operator is self-adjoint, so its matrix is the solution's own.
struct AdjointData {
  FineValues given;           ///< At the nodes of the solved system.
  std::vector<double> loads;  ///< At those of the richer one.
};

/// For one sum of all goals, in which the worse count for more. Each has the sign of its change
/// from the solved to the richer system, so that their errors do not cancel.
AdjointData adjoint_data(const System& solved, const System& richer, const GoalReader& reader,
                         const ErrorEstimate& estimate, const GoalReader::Values& changes);

}  // namespace anisotet
