#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "casefile/case.hpp"
#include "discrete/solve.hpp"

namespace anisotet {

/// The derivatives of a steady result by a coefficient in each cell of the starting mesh.
class CellGradient {
 public:
  explicit CellGradient(const Case& input);

  /// As SolveResult::gradient, for the case's final mesh and solution.
  Field of(const Mesh& mesh, const Problem& problem, const Solution& solution,
           std::string_view result, std::string_view coefficient,
           std::span<const double> weights) const;

 private:
  std::shared_ptr<const Mesh> cells_;
  std::vector<ResultName> results_;
  std::vector<Goal> goals_;
  SolverOptions options_;
};

}  // namespace anisotet
