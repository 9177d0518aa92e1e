#pragma once

#include "discrete/equations.hpp"

namespace anisotet {

/// How closely the equations are to be solved.
struct Closeness {
  double share;  ///< The error that may be left, as a share of Defect::size. The flow balances to
                 ///< match.
  /// So far above rounding that a correction need not be checked by another.
  bool is_loose = false;
};

struct Corrected {
  std::vector<double> surplus;
  /// The error, as such a share, if rounding has ended the solve short of its aim.
  double stalled_at = 0;
  double stored = 0;  ///< Of a pointwise problem: the rate at which its content grows.
};

/// Solves for some or all of the unknowns by iterative refinement. The solver has their matrix.
Corrected correct_defect(const Equations& equations, const Shift& shift, const Grouping& unknowns,
                         LinearSolver& solver, Closeness closeness, FineValues& values);

/// For all of them. A pointwise problem takes Newton's method.
Corrected correct_defect(Equations& equations, const Shift& shift, Closeness closeness,
                         FineValues& values);

/// After a loose solve of a step: adds a constant in each connected part, such that its content
/// balances to rounding. Returns the surplus that is then left.
std::vector<double> balance_parts(const Equations& equations, const Shift& shift,
                                  std::span<const double> surplus, FineValues& values);

}  // namespace anisotet
