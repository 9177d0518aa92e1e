#pragma once

#include <span>
#include <vector>

#include "core/team.hpp"

namespace anisotet {

/// A few long vectors, or the rows of a small matrix.
using Vectors = std::vector<std::vector<double>>;

void add_scaled(double factor, std::span<const double> x, std::span<double> y);

/// The sum of the first vectors, each times its coefficient.
std::vector<double> combination(const Vectors& vectors, std::span<const double> coefficients);

/// Of each vector with the loads, over all ranks.
std::vector<double> inner_products(const Vectors& vectors, std::span<const double> loads,
                                   Team& team);

struct Eigenpair {
  double value;
  std::vector<double> vector;
};

/// The solutions of b x = value a x with x . a x = 1, for small symmetric matrices of which the
/// lower triangles are given. Directions in which a is zero but for rounding are left out.
std::vector<Eigenpair> eigenpairs(const Vectors& a, const Vectors& b);

}  // namespace anisotet
