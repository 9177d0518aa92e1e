#include "algebra/conjugate_gradients.hpp"

#include <cmath>

#include "core/parallel.hpp"

namespace anisotet {

ConjugateGradients::ConjugateGradients(std::vector<double> b, Team& team)
    : team_(&team),
      r_(std::move(b)),
      x_(r_.size()),
      z_(r_.size()),
      direction_(r_.size()),
      image_(r_.size()) {}

const ConjugateGradients::Measures& ConjugateGradients::precondition(const Inverse& inverse) {
  inverse(r_, z_);
  const auto merge = [](Measures& sum, const Measures& part) {
    sum.energy += part.energy;
    sum.overlap += part.overlap;
    sum.residual_sum += part.residual_sum;
    sum.largest_z = std::max(sum.largest_z, part.largest_z);
    sum.largest_x = std::max(sum.largest_x, part.largest_x);
  };
  now_ = parallel_reduce(
      r_.size(), Measures{},
      [&](Measures& sum, std::size_t i) {
        merge(sum, {r_[i] * z_[i], z_[i] * image_[i], std::abs(r_[i]), std::abs(z_[i]),
                    std::abs(x_[i])});
      },
      merge);
  now_ = team_->merged(now_, merge);
  return now_;
}

void ConjugateGradients::scale(int exponent) {
  for (double& load : r_) load = std::ldexp(load, exponent);
}

double ConjugateGradients::step(const LinearOperator& matrix) {
  const double keep = -now_.overlap / curvature_;
  const double slope = team_->sum(parallel_sum(r_.size(), [&](std::size_t i) {
    direction_[i] = z_[i] + keep * direction_[i];
    return direction_[i] * r_[i];
  }));
  curvature_ = matrix(direction_, image_);
  const double length = slope / curvature_;
  parallel_for(r_.size(), [&](std::size_t i) {
    x_[i] += length * direction_[i];
    r_[i] -= length * image_[i];
  });
  return length * slope;
}

}  // namespace anisotet
