#pragma once

#include "algebra/solver.hpp"

namespace anisotet {

/// The x that minimises x . A x with lower <= x <= upper, to within `error` in the maximum norm.
/// A is any positive definite matrix. Where a bound holds x back, x equals it exactly.
std::vector<double> minimise_in_box(const LinearSystem& equations, std::span<const double> lower,
                                    std::span<const double> upper, std::vector<double> start,
                                    double error, SolverContext& context);

/// The same by projected Gauss-Seidel sweeps alone, until one lowers the energy by less than this
/// share. That comes close where the bounds hold back only what varies from node to node.
std::vector<double> approach_box_minimum(const LinearSystem& equations,
                                         std::span<const double> lower,
                                         std::span<const double> upper, std::vector<double> start,
                                         double share);

}  // namespace anisotet
