#include "algebra/subspace.hpp"

#include <Eigen/Eigenvalues>
#include <numeric>

#include "core/parallel.hpp"

namespace anisotet {
namespace {

/// Of a matrix whose diagonal is one.
constexpr double kLeastEigenvalue = 1e-13;

Eigen::MatrixXd symmetric_matrix(const Vectors& lower) {
  Eigen::MatrixXd matrix(lower.size(), lower.size());
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    for (Eigen::Index j = 0; j <= i; ++j) matrix(i, j) = matrix(j, i) = lower[i][j];
  }
  return matrix;
}

}  // namespace

void add_scaled(double factor, std::span<const double> x, std::span<double> y) {
  parallel_for(y.size(), [&](std::size_t v) { y[v] += factor * x[v]; });
}

std::vector<double> combination(const Vectors& vectors, std::span<const double> coefficients) {
  std::vector<double> sum(vectors.front().size());
  parallel_blocks(sum.size(), [&](std::size_t begin, std::size_t end) {
    const auto size = Eigen::Index(end - begin);
    Eigen::Map<Eigen::VectorXd> part(&sum[begin], size);
    for (std::size_t k = 0; k < coefficients.size(); ++k)
      part += coefficients[k] * Eigen::Map<const Eigen::VectorXd>(&vectors[k][begin], size);
  });
  return sum;
}

std::vector<double> inner_products(const Vectors& vectors, std::span<const double> loads,
                                   Team& team) {
  std::vector<double> products(vectors.size());
  parallel_tasks(vectors.size(), [&](std::size_t k) {
    using View = Eigen::Map<const Eigen::VectorXd>;
    products[k] =
        View(loads.data(), std::ssize(loads)).dot(View(vectors[k].data(), std::ssize(loads)));
  });
  return team.sum(std::move(products));
}

std::vector<Eigenpair> eigenpairs(const Vectors& a, const Vectors& b) {
  if (a.empty()) return {};
  using Solver = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>;
  const Eigen::MatrixXd first = symmetric_matrix(a);
  const Eigen::VectorXd scales =
      first.diagonal().unaryExpr([](double entry) { return entry > 0 ? 1 / std::sqrt(entry) : 0; });
  const Solver of_first(scales.asDiagonal() * first * scales.asDiagonal());
  const Eigen::Index kept = (of_first.eigenvalues().array() > kLeastEigenvalue).count();
  if (kept == 0) return {};
  const Eigen::MatrixXd orthonormal =
      scales.asDiagonal() * of_first.eigenvectors().rightCols(kept) *
      of_first.eigenvalues().tail(kept).cwiseSqrt().cwiseInverse().asDiagonal();

  const Solver of_both(orthonormal.transpose() * symmetric_matrix(b) * orthonormal);
  const Eigen::MatrixXd vectors = orthonormal * of_both.eigenvectors();
  std::vector<Eigenpair> pairs;
  pairs.reserve(kept);
  for (Eigen::Index k = 0; k < kept; ++k)
    pairs.push_back({of_both.eigenvalues()[k], {vectors.col(k).begin(), vectors.col(k).end()}});
  return pairs;
}

}  // namespace anisotet
