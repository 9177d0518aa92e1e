#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/team.hpp"
#include "core/vec3.hpp"

namespace anisotet {

/// An energy below this has lost digits to underflow, and no step can be taken from it.
inline constexpr double kLeastEnergy = 1e-280;

/// A symmetric matrix, assembled or not. It sets y = A x, and returns x . y.
using LinearOperator = std::function<double(std::span<const double> x, std::span<double> y)>;

/// The steps of flexible preconditioned conjugate gradients (Notay, 2000) for A x = b from x = 0.
/// The caller brings the matrix and the preconditioner, and decides when to stop.
class ConjugateGradients {
 public:
  /// Sets z to an approximate solution of A z = r.
  using Inverse = std::function<void(std::span<const double> r, std::span<double> z)>;

  struct Measures {
    double energy = 0;   ///< r . z
    double overlap = 0;  ///< z . A p
    double residual_sum = 0, largest_z = 0, largest_x = 0;
  };

  /// On a team, b and the images are loads, and all else are values, as Halo has them.
  ConjugateGradients(std::vector<double> b, Team& team);

  /// Comes before each step.
  const Measures& precondition(const Inverse& inverse);
  const Measures& measures() const { return now_; }
  /// Returns by how much the step has lowered the error's energy.
  double step(const LinearOperator& matrix);
  /// Before the first step: multiplies b by a power of two.
  void scale(int exponent);
  /// For a change to another kind of preconditioner.
  void restart() { curvature_ = kInfinity; }

  std::vector<double> solution() && { return std::move(x_); }
  std::pair<std::vector<double>, std::vector<double>> solution_and_residual() && {
    ConjugateGradients ended = std::move(*this);  // Frees the other vectors.
    return {std::move(ended.x_), std::move(ended.r_)};
  }

 private:
  Team* team_;
  std::vector<double> r_, x_, z_, direction_, image_;
  Measures now_;
  double curvature_ = kInfinity;
};

}  // namespace anisotet
