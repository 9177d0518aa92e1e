#include "metric/interpolation.hpp"

#include <algorithm>

#include "mesh/elements.hpp"
#include "metric/tensors.hpp"

namespace anisotet {
namespace {

/// Below this variance of the logarithms, linear and geometric sizes agree to half a per cent.
constexpr double kEvenVariance = 0.04;
/// Beyond this norm of a logarithm's stretch, repeated squaring would lose the longest sizes.
constexpr double kSteepSquaredNorm = 200;
/// Within this range of the densities' logarithms, the two kinds give the same count to 2%.
constexpr double kEvenDensities = 0.7;
/// The four-point rule is good to 1% while the sizes' ratios multiply to no more than this.
constexpr double kEvenSizes = 4;
/// A layer may be this many times thinner than the turning of its axes lets an element follow.
constexpr double kThinnestShare = 3;

/// The divided difference of exp on N ascending arguments.
template <int N>
double exp_difference(const double* x) {
  constexpr std::array<double, 4> kFactorials{1, 1, 2, 6};
  const double spread = x[N - 1] - x[0];
  if constexpr (N > 1) {
    if (spread > 1e-3) return (exp_difference<N - 1>(x + 1) - exp_difference<N - 1>(x)) / spread;
  }
  return std::exp(x[0] + spread / 2) / kFactorials[N - 1];
}

/// The mean over a tetrahedron of exp of the linear function with these values at its corners.
double mean_of_exp(std::array<double, 4> x) {
  const double mean = (x[0] + x[1] + x[2] + x[3]) / 4;
  double squares = 0;
  for (const double value : x) squares += (value - mean) * (value - mean);
  if (squares < 1) return std::exp(mean) * (1 + squares / 40);
  std::ranges::sort(x);
  return 6 * exp_difference<4>(x.data());
}

double size_along(const Sym3& logarithm, const Vec3& axis) {
  return std::exp(-quadratic(logarithm, axis) / 2);
}

/// The mean of 1 / (h1 h2 h3) for sizes that are linear between these at the corners. The element
/// is cut across its steepest edge until a rule of degree two will do.
double mean_of_inverse_sizes(const std::array<Vec3, 4>& sizes) {
  double steepest = kEvenSizes;
  const std::array<int, 2>* cut = nullptr;
  for (const auto& edge : kTetEdges) {
    double ratio = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const double a = component(sizes[edge[0]], axis), b = component(sizes[edge[1]], axis);
      ratio *= std::max(a / b, b / a);
    }
    if (ratio > steepest) cut = &edge;
    steepest = std::max(steepest, ratio);
  }
  if (!cut) {
    const Vec3 centre = 0.25 * (sizes[0] + sizes[1] + sizes[2] + sizes[3]);
    double sum = 0;
    for (const Vec3& corner : sizes) {
      const Vec3 h = centre + (corner - centre) / std::sqrt(5.0);
      sum += 1 / (h.x * h.y * h.z);
    }
    return sum / 4;
  }
  const Vec3 a = sizes[(*cut)[0]], b = sizes[(*cut)[1]];
  // Where the size that changes most has the geometric mean of its two values.
  const auto change = [](double ratio) { return std::max(ratio, 1 / ratio); };
  const double growth = std::max({b.x / a.x, b.y / a.y, b.z / a.z},
                                 [&](double p, double q) { return change(p) < change(q); });
  const double share = 1 / (1 + std::sqrt(growth)), rest = std::sqrt(growth) * share;
  std::array<Vec3, 4> near = sizes, far = sizes;
  near[(*cut)[1]] = far[(*cut)[0]] = rest * a + share * b;
  return share * mean_of_inverse_sizes(near) + rest * mean_of_inverse_sizes(far);
}

Sym3 weighted_sum(const CornerLogarithms& logarithms, const std::array<double, 4>& weights) {
  Sym3 sum;
  for (int k = 0; k < 4; ++k) sum += weights[k] * logarithms[k];
  return sum;
}

/// Where a layer turns by an angle a within one element, no facet of length h lies in it to better
/// than about h a^2. A far thinner layer would take elements without end, so it gives way to the
/// mean of the corners' sizes as tensors, which has that thickness.
void widen_turning_layer(const CornerLogarithms& logarithms, const std::array<double, 4>& weights,
                         const Spectrum& axes, std::array<double, 3>& sizes) {
  Sym3 mean;
  for (int k = 0; k < 4; ++k) mean += weights[k] * tensor_exp(-0.5 * logarithms[k]);
  for (int axis = 0; axis < 3; ++axis) {
    const double ratio = quadratic(mean, axes.vectors[axis]) / sizes[axis],
                 excess = ratio / kThinnestShare;
    if (excess > 1) sizes[axis] *= std::min(ratio, excess * excess);
  }
}

}  // namespace

Sym3 interpolate(const CornerLogarithms& logarithms, const std::array<double, 4>& weights,
                 SizeInterpolation kind) {
  const Sym3 mean = weighted_sum(logarithms, weights);
  double variance = 0;
  for (int k = 0; k < 4 && kind == SizeInterpolation::linear; ++k) {
    // A corner of little weight can still have by far the largest size.
    const Sym3 away = logarithms[k] - mean;
    const double spread = inner_product(away, away);
    variance += weights[k] * spread * (1 + spread * spread);
  }
  const bool is_even = variance < kEvenVariance;
  const Sym3 shape = mean - isotropic(trace(mean) / 3);
  const double stretch = inner_product(shape, shape);
  // Bounds the aspect ratio times the squared angle by which the axes turn.
  const bool may_turn =
      stretch > 1 && variance > 0 &&
      std::exp(std::sqrt(stretch / 2)) * std::min(variance / stretch, 1.0) > kThinnestShare - 1;
  if (is_even && !may_turn && stretch < kSteepSquaredNorm) return tensor_exp(mean);
  Spectrum result = spectrum(mean);
  std::array<double, 3> sizes{};
  for (int axis = 0; axis < 3; ++axis) {
    if (is_even) sizes[axis] = std::exp(-result.values[axis] / 2);
    for (int k = 0; k < 4 && !is_even; ++k)
      sizes[axis] += weights[k] * size_along(logarithms[k], result.vectors[axis]);
  }
  if (may_turn) widen_turning_layer(logarithms, weights, result, sizes);
  for (int axis = 0; axis < 3; ++axis) result.values[axis] = 1 / (sizes[axis] * sizes[axis]);
  return compose(result);
}

double mean_density(const std::array<double, 4>& log_densities,
                    const std::function<CornerLogarithms()>& logarithms, SizeInterpolation kind) {
  const auto [least, most] = std::ranges::minmax(log_densities);
  if (kind == SizeInterpolation::geometric || most - least < kEvenDensities)
    return mean_of_exp(log_densities);
  const CornerLogarithms corners = logarithms();
  const auto axes = spectrum(weighted_sum(corners, {0.25, 0.25, 0.25, 0.25})).vectors;
  std::array<Vec3, 4> sizes;
  for (int k = 0; k < 4; ++k) {
    sizes[k] = {size_along(corners[k], axes[0]), size_along(corners[k], axes[1]),
                size_along(corners[k], axes[2])};
  }
  return mean_of_inverse_sizes(sizes);
}

}  // namespace anisotet
