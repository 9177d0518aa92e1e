#pragma once

#include <deque>
#include <functional>
#include <span>
#include <vector>

#include "core/team.hpp"

namespace anisotet {

/// Steps towards A x = b from x = 0, for a matrix that need not be symmetric and a preconditioner
/// that may change. Each direction is made conjugate to the last few. The vectors are as those of
/// ConjugateGradients, and the caller decides when to stop.
class KrylovSearch {
 public:
  /// Sets the second to a matrix, or an approximate inverse, times the first.
  using Map = std::function<void(std::span<const double>, std::span<double>)>;

  enum class Aim {
    /// The generalised conjugate residuals of Eisenstat, Elman and Schultz (1983).
    least_residual,
    /// A residual that is orthogonal to the directions, as with conjugate gradients.
    galerkin,
  };

  /// `weights` are those of the residual's squares in its norm, and must outlive the search.
  KrylovSearch(std::vector<double> b, std::span<const double> weights, Aim aim, std::size_t memory,
               Team& team);

  /// Returns the step times the residual before it, which for a symmetric matrix is what the
  /// error's energy loses. Zero if no step can be taken.
  double step(const Map& inverse, const Map& matrix);
  double residual_norm() const;

  std::vector<double> x, residual;

 private:
  struct Direction {
    std::vector<double> values, image;
    double curvature = 0;
  };
  double tested(const Direction& with, std::span<const double> loads) const;

  std::span<const double> weights_;
  Aim aim_;
  std::size_t memory_;
  Team& team_;
  std::deque<Direction> directions_;
};

/// The root of the weighted sum of the squares of some loads, on all ranks.
double weighted_norm(std::span<const double> loads, std::span<const double> weights, Team& team);

}  // namespace anisotet
