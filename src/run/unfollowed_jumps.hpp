#pragma once

#include <string>
#include <vector>

#include "model/problem.hpp"

namespace anisotet {

/// Warns of each coefficient that jumps inside the elements or faces of the final mesh, with the
/// share that is misplaced. Returns whether a term of the matrix is among them, which no estimate
/// covers.
bool warn_of_unfollowed_jumps(const Mesh& mesh, const Problem& problem,
                              std::vector<std::string>& warnings);

}  // namespace anisotet
