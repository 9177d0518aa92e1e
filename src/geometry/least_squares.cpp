#include "geometry/least_squares.hpp"

#include <Eigen/QR>
#include <Eigen/SVD>

namespace anisotet {
namespace {

/// With rows of zeros, if it has too few to be square.
Eigen::MatrixXd matrix_of(std::span<const double> rows, Eigen::Index columns) {
  Eigen::MatrixXd matrix =
      Eigen::MatrixXd::Zero(std::max(columns, std::ssize(rows) / columns), columns);
  for (Eigen::Index k = 0; k < std::ssize(rows); ++k) matrix(k / columns, k % columns) = rows[k];
  return matrix;
}

}  // namespace

NullVector nearest_null_vector(std::span<const double> rows, int columns) {
  const Eigen::JacobiSVD<Eigen::MatrixXd> svd(matrix_of(rows, columns), Eigen::ComputeFullV);
  const Eigen::VectorXd &sizes = svd.singularValues(), vector = svd.matrixV().col(columns - 1);
  return {{vector.begin(), vector.end()},
          sizes[columns - 2] / (sizes[columns - 1] + 1e-13 * sizes[0])};
}

std::vector<double> least_squares(std::span<const double> rows, std::span<const double> targets) {
  const Eigen::ColPivHouseholderQR<Eigen::MatrixXd> factors(
      matrix_of(rows, std::ssize(rows) / std::ssize(targets)));
  const Eigen::VectorXd right = matrix_of(targets, 1), found = factors.solve(right);
  return {found.begin(), found.end()};
}

}  // namespace anisotet
