#pragma once

#include "algebra/solver.hpp"

namespace anisotet {

/// The x that minimises x . A x with lower <= x <= upper, to within `error` in the maximum norm.
/// A is any positive definite matrix. Where a bound holds x back, x equals it exactly. With a
/// `least_gain` above zero, it also ends once a step lowers the energy by less than that share.
std::vector<double> minimise_in_box(const LinearSystem& equations, std::span<const double> lower,
                                    std::span<const double> upper, std::vector<double> start,
                                    double error, double least_gain, SolverContext& context);

}  // namespace anisotet
