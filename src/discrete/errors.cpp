#include "discrete/errors.hpp"

#include <cmath>

#include "mesh/share.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// The error's gradient comes from differences over this share of the element's edges. They stay
/// inside it, and so never cross a kink of the exact solution at an interface.
constexpr double kDifferenceStep = 1e-4;

/// Each point, and after it the three that lie a step along the edges from the first corner.
std::vector<QuadraturePoint<4>> with_steps(Rule<4> rule) {
  std::vector<QuadraturePoint<4>> points;
  for (const auto& point : rule) {
    for (int k = 0; k < 4; ++k) {
      Barycentric& at = points.emplace_back(point).at;
      at[k] += kDifferenceStep;
      at[0] -= kDifferenceStep;
    }
  }
  return points;
}

/// Adds one element's integrals of the squares. `exact` is given at `places`, which are its points.
void add_squared_errors(const Cell<4>& cell, const LocalValues& u, const Vec3* places,
                        const double* exact, Rule<4> rule, ErrorNorms& squares) {
  for (std::size_t first = 0; first < cell.points(); first += 4) {
    const auto hats = barycentric_gradients(cell.tangent(first));
    const Vec3 gradient = cell.gradient(first, u);
    const auto error_at = [&](std::size_t q) {
      // Far from the origin, rounding moves a point by more than its error can bear.
      std::array<Vec3, 4> offsets = cell.tangent(q);
      for (Vec3& corner : offsets) corner -= cell.corners[0];
      const Vec3 moved = (places[q] - cell.corners[0]) - rule[q].place(offsets);
      return (exact[q] - u[0]) - cell.value_above(u[0], q, u) - dot(gradient, moved);
    };
    const double error = error_at(first);
    Vec3 slope;
    for (int k = 1; k < 4; ++k) slope += (error_at(first + k) - error) / kDifferenceStep * hats[k];
    squares.l2 += cell.weight(first) * error * error;
    squares.h1 += cell.weight(first) * dot(slope, slope);
  }
}

}  // namespace

ErrorNorms error_norms(const MeshFunction& u, const Coefficient<double>& exact) {
  const Mesh& mesh = u.mesh();
  const auto rule = with_steps(conical_rule<4>(2 * u.order() + 2));
  const Shapes<4> shapes(rule, u.order());
  const auto integrate = [&](Batch tets) {
    std::vector<Vec3> places;
    places.reserve(tets.size() * rule.size());
    for (const Index t : tets) {
      const Cell<4> cell(mesh, t, shapes);
      for (std::size_t q = 0; q < cell.points(); ++q) places.push_back(cell.place(q));
    }
    const std::vector<double> values = exact.at_all(places);
    ErrorNorms squares;
    for (std::size_t i = 0; i < tets.size(); ++i) {
      add_squared_errors({mesh, std::size_t(tets[i]), shapes}, u.on_tet(tets[i]),
                         &places[i * rule.size()], &values[i * rule.size()], rule, squares);
    }
    return std::array{squares.l2, squares.h1};
  };
  std::array<double, 2> sums{};
  const auto add = [&](Batch, const std::array<double, 2>& part) {
    sums = {sums[0] + part[0], sums[1] + part[1]};
  };
  gather_batches(first_elements(own_tets(mesh)), integrate, add, kBatchSize / 8);
  sums = team_of(mesh).sum(sums);
  return {std::sqrt(sums[0]), std::sqrt(sums[1])};
}

}  // namespace anisotet
