#include "algebra/chebyshev.hpp"

#include <cmath>

#include "core/parallel.hpp"

namespace anisotet {
namespace {

constexpr int kSmoothingDegree = 2;
/// The power method falls short of the largest eigenvalue, and the smoother would amplify whatever
/// lies beyond its estimate.
constexpr int kPowerSteps = 16;
constexpr double kEigenvalueMargin = 1.25;

}  // namespace

ChebyshevSmoother::ChebyshevSmoother(const Laplacian& matrix, LinearOperator product)
    : halo_(matrix.halo),
      product_(std::move(product)),
      scales_(diagonal_of(matrix)),
      step_(matrix.size()),
      image_(step_),
      residual_(step_) {
  for (double& scale : scales_) scale = 1 / scale;
  const double largest = kEigenvalueMargin * largest_eigenvalue();
  for (double& scale : scales_) scale /= largest;
}

double ChebyshevSmoother::largest_eigenvalue() {
  for (std::size_t i = 0; i < step_.size(); ++i)
    step_[i] = (double((i + 1) * 0x9E3779B97F4A7C15 >> 40) / (1 << 23) - 1) * std::sqrt(scales_[i]);
  double largest = 1;
  for (int k = 0; k < kPowerSteps; ++k) {
    halo_.refresh(step_);
    const double energy = product_(step_, image_);
    largest = halo_.team().sum(parallel_sum(step_.size(), [&](std::size_t i) {
      step_[i] = scales_[i] * image_[i] / largest;
      return scales_[i] * image_[i] * image_[i];
    })) / energy;
  }
  return largest;
}

void ChebyshevSmoother::take_off(std::span<const double> x, std::span<double> residual) {
  product_(x, image_);
  parallel_for(residual.size(), [&](std::size_t i) { residual[i] -= image_[i]; });
}

void ChebyshevSmoother::smooth(std::span<double> x, std::span<double> residual) {
  for (int k = 1; k <= kSmoothingDegree; ++k) {
    if (k > 1) take_off(step_, residual);
    const double kept = k > 1 ? (2.0 * k - 3) / (2 * k + 1) : 0, gain = (8.0 * k - 4) / (2 * k + 1);
    parallel_for(x.size(), [&](std::size_t i) {
      x[i] += step_[i] = kept * step_[i] + gain * scales_[i] * residual[i];
    });
    halo_.refresh(step_);
  }
  halo_.refresh(x);
}

void ChebyshevSmoother::forward(std::span<const double> b, std::span<double> x,
                                std::span<double> residual) {
  std::ranges::fill(x, 0.0);
  std::ranges::copy(b, residual.begin());
  smooth(x, residual);
  take_off(step_, residual);
}

void ChebyshevSmoother::backward(std::span<const double> b, std::span<const double> start,
                                 std::span<double> x) {
  std::ranges::copy(start, x.begin());
  std::ranges::copy(b, residual_.begin());
  take_off(x, residual_);
  smooth(x, residual_);
}

}  // namespace anisotet
