#include "discrete/errors.hpp"

#include "core/parallel.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

/// The error's gradient comes from differences over this share of the element's edges. They stay
/// inside it, and so never cross a kink of the exact solution at an interface.
constexpr double kDifferenceStep = 1e-4;

/// Adds one element's integrals of the squares.
void add_squared_errors(const MeshFunction& u, std::size_t t, const Coefficient<double>& exact,
                        ErrorNorms& squares) {
  // The square of a quadratic element's error has degree 6, and is small just where a rule of
  // degree 5 has its points.
  static const auto finer_rule = on_halves(fourteen_point_rule());
  const auto p = corners(u.mesh(), u.mesh().tets[t]);
  const auto hats = barycentric_gradients(p);
  const double size = volume(p), first = u.coefficient(u.mesh().tets[t][0]);
  // The gradient is linear, and so given by its values at the corners.
  std::array<Vec3, 4> gradients;
  for (int k = 0; k < 4; ++k) {
    gradients[k] = u.gradient(t, {1.0 * (k == 0), 1.0 * (k == 1), 1.0 * (k == 2), 1.0 * (k == 3)});
  }
  for (const auto& point : u.order() == 1 ? tet_quadrature() : std::span(finer_rule)) {
    const Vec3 x = point.place(p), gradient = point.place(gradients);
    const double here = exact(x) - first;
    const double error = here - dot(gradient + gradients[0], x - p[0]) / 2;
    Vec3 slope;
    for (int k = 1; k < 4; ++k) {
      const Vec3 there = x + kDifferenceStep * (p[k] - p[0]), step = there - x;
      const Vec3 midway = gradient + kDifferenceStep / 2 * (gradients[k] - gradients[0]);
      slope += ((exact(there) - first) - here - dot(midway, step)) / kDifferenceStep * hats[k];
    }
    squares.l2 += point.weight * size * error * error;
    squares.h1 += point.weight * size * dot(slope, slope);
  }
}

}  // namespace

ErrorNorms error_norms(const MeshFunction& u, const Coefficient<double>& exact) {
  const ErrorNorms squares = reduce_over_tets(
      u.mesh(), ErrorNorms{},
      [&](ErrorNorms& sum, std::size_t t) { add_squared_errors(u, t, exact, sum); },
      [](ErrorNorms& sum, const ErrorNorms& part) {
        sum.l2 += part.l2;
        sum.h1 += part.h1;
      });
  return {std::sqrt(squares.l2), std::sqrt(squares.h1)};
}

}  // namespace anisotet
