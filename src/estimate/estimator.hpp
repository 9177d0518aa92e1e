#pragma once

#include "discrete/solver.hpp"
#include "estimate/accuracy.hpp"
#include "estimate/goal_errors.hpp"
#include "estimate/goals.hpp"
#include "estimate/richer_space.hpp"

namespace anisotet {

/// The memory that a solve with an estimate takes for each element.
inline double estimate_bytes_per_element(int order) { return 1.5 * solve_bytes_per_element(order); }

/// Estimates errors from a solution of the next higher order. The arguments must outlive it.
class Estimator {
 public:
  /// The solver must have solved.
  Estimator(DiffusionSolver& solver, const std::vector<Goal>& goals, Care care = Care::full);

  /// Goes on with a rough solve.
  void take_full_care();
  /// As ratio_of_changes.
  double roughness() const { return roughness_; }

  /// The errors of the solver's last solution: those of the plain one, and whatever enforcing the
  /// bounds has changed.
  ErrorEstimate judge(const Solution& solution) const;

  /// Each tetrahedron's part in those errors, up to one factor. Where the energy's error does not
  /// speak for the goals, this solves one more problem, to weigh the elements by their effect.
  std::vector<double> element_errors(const ErrorEstimate& estimate) const;

  MeshFunction richer_solution() const {
    return {solver_.system().mesh, space_.system().space, richer_.values.u};
  }

  /// The coefficients of that, less those of the solver's last solution.
  std::vector<double> error_of_solution() const {
    return difference_of(richer_.values, space_.lifted(solver_.values()));
  }

 private:
  void gather_evidence();
  /// On each tetrahedron, the energy of what enforcing has changed.
  std::vector<double> enforced_energies() const;

  DiffusionSolver& solver_;
  GoalReader reader_;
  RicherSpace space_;
  RicherSpace::Solved richer_;
  double energy_ = 0;  ///< Of the richer solution.

  // Of the plain solution.
  double roughness_ = 0;
  Evidence evidence_;
  std::vector<double> error_energies_;
};

}  // namespace anisotet
