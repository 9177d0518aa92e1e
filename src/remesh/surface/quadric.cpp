#include "remesh/surface/quadric.hpp"

#include "metric/tensors.hpp"

namespace anisotet::remeshing {
namespace {

/// The height z is fitted by x, y, xx, xy, yy, xz, yz and zz.
constexpr int kQuadricTerms = 8;
using Terms = std::array<double, kQuadricTerms>;
/// Where the points leave a choice, the later terms are the less likely.
constexpr Terms kPenalties{1e-12, 1e-12, 1e-7, 1e-7, 1e-7, 2e-6, 2e-6, 2e-6};
/// Points much nearer than the mean, whose squared distance is 2, count no more than these.
constexpr double kNearestSquare = 0.3;
/// A fit whose normal leaves the guess by over 40 degrees has been led astray.
constexpr double kLeastAgreement = 0.77;

Terms solve_terms(std::array<Terms, kQuadricTerms> matrix, Terms right) {
  for (int k = 0; k < kQuadricTerms; ++k) {
    for (int i = k + 1; i < kQuadricTerms; ++i) {
      const double factor = matrix[i][k] / matrix[k][k];
      for (int j = k; j < kQuadricTerms; ++j) matrix[i][j] -= factor * matrix[k][j];
      right[i] -= factor * right[k];
    }
  }
  for (int k = kQuadricTerms - 1; k >= 0; --k) {
    for (int j = k + 1; j < kQuadricTerms; ++j) right[k] -= matrix[k][j] * right[j];
    right[k] /= matrix[k][k];
  }
  return right;
}

/// The covectors in whose coordinates the points spread by one along the surface, however
/// stretched its triangles are.
Frame even_frame(std::span<const Vec3> offsets, const Vec3& normal) {
  Sym3 spread;
  double squared_height = 0;
  for (const Vec3& p : offsets) {
    spread += 1.0 / double(offsets.size()) * outer(p - dot(p, normal) * normal);
    squared_height += dot(p, normal) * dot(p, normal) / double(offsets.size());
  }
  const auto [squares, axes] = spectrum(spread);
  return {axes[2] / std::sqrt(squares[2]), axes[1] / std::sqrt(squares[1]),
          normal / std::sqrt(std::max(squares[1], 4 * squared_height))};
}

/// Its curvature has signs. Where the points leave a choice, it bends on as a circle with the
/// curvature `expected` would.
LocalShape fit_once(std::span<const Vec3> offsets, const Vec3& normal, double expected) {
  const Frame frame = even_frame(offsets, normal);
  std::array<Terms, kQuadricTerms> matrix{};
  Terms right{};
  for (int k = 0; k < kQuadricTerms; ++k) matrix[k][k] = kPenalties[k];
  right.back() = kPenalties.back() * expected / (2 * norm(frame[2]));
  for (const Vec3& offset : offsets) {
    const auto [x, y, z] = frame * offset;
    const Terms terms{x, y, x * x, x * y, y * y, x * z, y * z, z * z};
    const double weight = 1 / std::pow(x * x + y * y + z * z + kNearestSquare, 3);
    for (int i = 0; i < kQuadricTerms; ++i) {
      for (int j = 0; j < kQuadricTerms; ++j) matrix[i][j] += weight * terms[i] * terms[j];
      right[i] += weight * terms[i] * z;
    }
  }
  const Terms c = solve_terms(matrix, right);
  const Vec3 gradient = transposed(frame) * Vec3{-c[0], -c[1], 1}, fitted = normalized(gradient);
  const Sym3 hessian =
      congruent(transposed(frame), {2 * c[2], c[3], c[5], 2 * c[4], c[6], 2 * c[7]});
  return {fitted, congruent(rows_of(isotropic(1) - outer(fitted)), 1 / norm(gradient) * hessian)};
}

}  // namespace

LocalShape fit_quadric(std::span<const Vec3> offsets, const Vec3& normal) {
  constexpr int kMostFits = 4;
  constexpr double kSettledTurn = 3e-3;
  LocalShape shape{normal, {}};
  for (int fit = 0; fit < kMostFits; ++fit) {
    const auto [least, middle, most] = spectrum(shape.curvature).values;
    const Vec3 before = shape.normal;
    shape = fit_once(offsets, before, most > -least ? most : least);
    if (!(dot(shape.normal, normal) > kLeastAgreement)) return {normal, {}};
    if (norm(shape.normal - before) < kSettledTurn) break;
  }
  // Points that far apart cannot show a tighter bend.
  const double tightest = 2 * norm(even_frame(offsets, normal)[1]);
  return {shape.normal, map_eigenvalues(shape.curvature,
                                        [&](double k) { return std::min(std::abs(k), tightest); })};
}

}  // namespace anisotet::remeshing
