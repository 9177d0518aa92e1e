#pragma once

#include "anisotet/error.hpp"
#include "discrete/defect_correction.hpp"

namespace anisotet {

/// Newton's method has not converged. All ranks throw it together.
class NoSolution : public Error {
 public:
  using Error::Error;
};

/// Solves equations with PointTerms from these values, by Newton's method with a line search. Where
/// that fails it relaxes, and for a steady state goes on to continuation and to smoothed laws.
/// Throws LawFault in place of NoSolution if a law without a proper value was in the way.
Corrected solve_by_newton(Equations& equations, const Shift& shift, Closeness closeness,
                          FineValues& values, bool has_guess = true);

/// Nothing unless the laws were smoothed by more than the least, which any jump is.
std::optional<std::string> smoothing_warning(const SolverWork& work, double least);

}  // namespace anisotet
