#pragma once

#include "discrete/equations.hpp"
#include "estimate/goals.hpp"

namespace anisotet {

/// Elements lock where they are too stiff to follow strong diffusion along lines that cross them.
/// The next order may then lock as well, and show little of the error.

/// Whether the energy of the change to the next order is so large a share of the solution's, or its
/// solve so slow to settle, that they may both be locked.
bool looks_locked(double change, double solution, bool is_settled);

/// Whether any element is anisotropic enough for that.
bool may_lock(const Mesh& mesh, const Problem& problem);

/// The goals' values with the strong diffusion cut down so far that the elements do not lock on it.
/// Locking conducts too much and this too little, so the truth lies between the two solutions.
/// Nothing if nonlinear laws have no such solution.
std::optional<GoalReader::Values> softened_values(const Equations& equations, const Shift& shift,
                                                  FineValues values, const GoalReader& reader);

}  // namespace anisotet
