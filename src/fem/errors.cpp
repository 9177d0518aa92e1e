#include "fem/errors.hpp"

#include "core/parallel.hpp"
#include "fem/element.hpp"
#include "fem/quadrature.hpp"

namespace anisotet {
namespace {

/// The error's gradient comes from differences over this share of the element's edges. They stay
/// inside it, and so never cross a kink of the exact solution at an interface.
constexpr double kDifferenceStep = 1e-4;

/// Adds one element's integrals of the squares.
void add_squared_errors(const Mesh& mesh, const Tet& tet, std::span<const double> u,
                        const Coefficient<double>& exact, ErrorNorms& squares) {
  const auto p = corners(mesh, tet);
  const auto hats = barycentric_gradients(p);
  const Vec3 gradient = gradient_on(mesh, tet, u);
  const double size = volume(p);
  const auto error_at = [&](const Vec3& x) {
    return (exact(x) - u[tet[0]]) - dot(gradient, x - p[0]);
  };
  for (const auto& point : tet_quadrature()) {
    const Vec3 x = point.place(p);
    const double error = error_at(x);
    Vec3 slope;
    for (int k = 1; k < 4; ++k) {
      slope += (error_at(x + kDifferenceStep * (p[k] - p[0])) - error) / kDifferenceStep * hats[k];
    }
    squares.l2 += point.weight * size * error * error;
    squares.h1 += point.weight * size * dot(slope, slope);
  }
}

}  // namespace

ErrorNorms error_norms(const Mesh& mesh, std::span<const double> u,
                       const Coefficient<double>& exact) {
  const ErrorNorms squares = parallel_reduce(
      mesh.tets.size(), ErrorNorms{},
      [&](ErrorNorms& sum, std::size_t t) {
        add_squared_errors(mesh, mesh.tets[t], u, exact, sum);
      },
      [](ErrorNorms& sum, const ErrorNorms& part) {
        sum.l2 += part.l2;
        sum.h1 += part.h1;
      });
  return {std::sqrt(squares.l2), std::sqrt(squares.h1)};
}

}  // namespace anisotet
