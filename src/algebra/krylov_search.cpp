#include "algebra/krylov_search.hpp"

#include <cmath>

#include "core/parallel.hpp"

namespace anisotet {

double weighted_norm(std::span<const double> loads, std::span<const double> weights, Team& team) {
  return std::sqrt(team.sum(
      parallel_sum(loads.size(), [&](std::size_t i) { return loads[i] * weights[i] * loads[i]; })));
}

KrylovSearch::KrylovSearch(std::vector<double> b, std::span<const double> weights, Aim aim,
                           std::size_t memory, Team& team)
    : x(b.size()),
      residual(std::move(b)),
      weights_(weights),
      aim_(aim),
      memory_(memory),
      team_(team) {}

double KrylovSearch::residual_norm() const { return weighted_norm(residual, weights_, team_); }

double KrylovSearch::tested(const Direction& with, std::span<const double> loads) const {
  return team_.sum(
      aim_ == Aim::galerkin
          ? parallel_sum(x.size(), [&](std::size_t i) { return with.values[i] * loads[i]; })
          : parallel_sum(x.size(),
                         [&](std::size_t i) { return with.image[i] * weights_[i] * loads[i]; }));
}

double KrylovSearch::step(const Map& inverse, const Map& matrix) {
  Direction next{std::vector<double>(x.size()), std::vector<double>(x.size())};
  inverse(residual, next.values);
  matrix(next.values, next.image);
  for (const Direction& earlier : directions_) {
    const double share = tested(earlier, next.image) / earlier.curvature;
    parallel_for(x.size(), [&](std::size_t i) {
      next.values[i] -= share * earlier.values[i];
      next.image[i] -= share * earlier.image[i];
    });
  }
  next.curvature = tested(next, next.image);
  const double length = tested(next, residual) / next.curvature;
  if (!std::isfinite(length)) return 0;
  const double gain = team_.sum(parallel_sum(x.size(), [&](std::size_t i) {
    const double own = length * next.values[i] * residual[i];
    x[i] += length * next.values[i];
    residual[i] -= length * next.image[i];
    return own;
  }));
  if (directions_.size() == memory_) directions_.pop_front();
  directions_.push_back(std::move(next));
  return gain;
}

}  // namespace anisotet
