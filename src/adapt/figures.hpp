#pragma once

#include <optional>

#include "discrete/errors.hpp"
#include "discrete/solve.hpp"
#include "estimate/accuracy.hpp"
#include "estimate/goals.hpp"
#include "metric/measures.hpp"

namespace anisotet {

/// The one result by which a run shows that it is settling.
struct MainResult {
  std::size_t goal = 0;
  std::string name;
  double value = 0;
  std::optional<double> error;
};

/// What is reported of one mesh and the solution on it.
struct Figures {
  int round = 0;  ///< Zero is the starting mesh.
  std::size_t elements = 0, vertices = 0;
  double u_min = 0, u_max = 0;
  std::optional<ErrorNorms> errors;  ///< Where the exact solution is known.
  /// Against the metric that made the mesh. For a starting mesh and for `identity`, Q_ali is
  /// against the inverse of D, and Q_eq against I.
  Uniformity uniformity;
  Conditions conditions;
  Verdict verdict;
  Balance balance;
  SolverWork work;
  std::optional<ErrorEstimate> estimate;
  std::optional<MainResult> main_result;
  std::size_t repairs = 0;  ///< Local changes that were made to keep the bounds.
  double seconds = 0;       ///< That this round took.
};

/// Tensors with the shape of the inverse of D, and the determinant of `sizes` or else of I.
/// The mesh and the problem must outlive the result.
ElementTensor inverse_diffusion_shapes(const Mesh& mesh, const Problem& problem,
                                       ElementTensor sizes = {});

/// `reference` gives the tensors that Q_ali and Q_eq are measured against.
Figures measure_solution(const Mesh& mesh, const Problem& problem, const Solution& solution,
                         const ElementTensor& reference);

/// That of the first round, if there was one. Otherwise the first well's, or the largest rate
/// that depends on the mesh.
std::optional<MainResult> main_result(const std::vector<Goal>& goals, const Problem& problem,
                                      const Solution& solution,
                                      const std::optional<ErrorEstimate>& estimate,
                                      const Figures* first_round);

}  // namespace anisotet
