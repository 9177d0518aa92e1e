#include "metric/quadratic_fit.hpp"

#include <numbers>

#include "metric/tensors.hpp"

namespace anisotet {
namespace {

/// The penalty on the Hessian, as a share of the points' weight. Repeating the solve takes its
/// bias out wherever the data say anything (iterated Tikhonov regularisation).
constexpr double kPenalty = 3e-6;
constexpr int kRepeats = 6;
/// A pivot within this many penalties belongs to a term that the points do not determine.
constexpr double kWeakPivot = 200;
/// Makes the coefficients' norm the Hessian's, so that the penalty favours no direction.
constexpr double kMixedScale = 1 / std::numbers::sqrt2;

}  // namespace

void QuadraticFit::add(const Vec3& p, double value, double weight) {
  const Vec3 s = {p.x * p.x / 2, p.y * p.y / 2, p.z * p.z / 2};
  const Vec3 m = {kMixedScale * p.x * p.y, kMixedScale * p.x * p.z, kMixedScale * p.y * p.z};
  const Vector terms{1, p.x, p.y, p.z, s.x, s.y, s.z, m.x, m.y, m.z};
#pragma GCC unroll 10
  for (int i = 0; i < kTerms; ++i) {
    const double weighted = weight * terms[i];
    right_[i] += weighted * value;
#pragma GCC unroll 10
    for (int j = 0; j <= i; ++j) normal_[i][j] += weighted * terms[j];
  }
}

QuadraticFit::Vector QuadraticFit::substitute(const Matrix& factors, Vector right) {
#pragma GCC unroll 10
  for (int i = 0; i < kTerms; ++i) {
#pragma GCC unroll 10
    for (int j = 0; j < i; ++j) right[i] -= factors[i][j] * right[j];
  }
#pragma GCC unroll 10
  for (int i = kTerms - 1; i >= 0; --i) {
    right[i] /= factors[i][i];
#pragma GCC unroll 10
    for (int j = i + 1; j < kTerms; ++j) right[i] -= factors[j][i] * right[j];
  }
  return right;
}

Sym3 QuadraticFit::hessian_of(const Vector& c) {
  return {c[4], kMixedScale * c[7], kMixedScale * c[8], c[5], kMixedScale * c[9], c[6]};
}

// Inverse iteration: what only the penalty holds in place comes back from a solve undiminished.
std::vector<Sym3> QuadraticFit::unseen_hessians(const Matrix& factors, double penalty) {
  constexpr int kIterations = 5;
  constexpr double kLeastResponse = 0.05;
  std::vector<Sym3> unseen;
  while (unseen.size() < kTerms - kLinearTerms) {
    // Any start does that has some of every direction in it.
    const auto k = double(unseen.size());
    Sym3 h{1.1 + k, 0.3, -0.47, 1.7, 0.23 + k * k, 2.9 - k};
    double response = 0;
    for (int iteration = 0; iteration < kIterations; ++iteration) {
      const Vector right{
          0, 0, 0, 0, h.xx, h.yy, h.zz, h.xy / kMixedScale, h.xz / kMixedScale, h.yz / kMixedScale};
      h = without_parts(penalty * hessian_of(substitute(factors, right)), unseen);
      response = frobenius_norm(h);
      h = (1 / response) * h;
    }
    if (!(response > kLeastResponse)) break;
    unseen.push_back(h);
  }
  return unseen;
}

QuadraticFit::Result QuadraticFit::solve() const {
  const double penalty = kPenalty * normal_[0][0];
  Matrix factors = normal_;  // Becomes L D L', with D on the diagonal.
  for (int i = kLinearTerms; i < kTerms; ++i) factors[i][i] += penalty;
  bool determined = true;
  for (int k = 0; k < kTerms; ++k) {
    if (!(factors[k][k] > 0)) return {};
    determined = determined && factors[k][k] > kWeakPivot * penalty;
    for (int i = kTerms - 1; i > k; --i) {
      const double multiple = factors[i][k] / factors[k][k];
      for (int j = k + 1; j <= i; ++j) factors[i][j] -= multiple * factors[j][k];
      factors[i][k] = multiple;
    }
  }

  Vector c{};
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    Vector right = right_;
    for (int i = kLinearTerms; i < kTerms; ++i) right[i] += penalty * c[i];
    c = substitute(factors, right);
  }
  return {{c[1], c[2], c[3]},
          hessian_of(c),
          determined,
          determined ? std::vector<Sym3>{} : unseen_hessians(factors, penalty)};
}

}  // namespace anisotet
