#include "transient/stepper.hpp"

#include <gtest/gtest.h>

#include "mesh/box.hpp"
#include "transient/projection.hpp"

namespace anisotet {
namespace {

struct Errors {
  double value, rate;
};

/// u = (1 + x^2) cos 3t, which the elements hold, with t in the source, the given values and,
/// if asked, in D and s.
Errors errors_after(int steps, bool matrix_varies) {
  const auto diffusion = [&](double t) { return matrix_varies ? 1 + t : 1; };
  const auto storage = [&](double t) { return matrix_varies ? 2 - t : 1; };
  const auto exact = [](const Vec3& p, double t) { return (1 + p.x * p.x) * std::cos(3 * t); };
  const auto source = [&](const Vec3& p, double t) {
    return -3 * storage(t) * (1 + p.x * p.x) * std::sin(3 * t) - 2 * diffusion(t) * std::cos(3 * t);
  };
  const Variation of_matrix{.in_time = matrix_varies}, of_loads{.in_space = true, .in_time = true};
  Problem problem;
  problem.materials[1] = {
      {{[&](const Vec3&, double t) { return isotropic(diffusion(t)); }, {}}, of_matrix},
      {{source, {}}, of_loads},
      {{[&](const Vec3&, double t) { return storage(t); }, {}}, of_matrix}};
  problem.surfaces[2] = given_value({{exact, {}}, of_loads});
  problem.is_in_time = true;
  const Mesh mesh = box_mesh({.cells = {12, 1, 1}, .holes = {}});
  SolverContext context;
  Stepper stepper(mesh, problem, {}, context, 2, 0, {1});
  const std::vector<double> start =
      project_initial(
          *stepper.equations(), [&](const Vec3& p) { return exact(p, 0); }, nullptr, false)
          .u;
  Advance advance{{start, std::vector<double>(start.size())}};
  for (int k = 0; k < steps; ++k) stepper.step(double(k) / steps, 1.0 / steps, 1e-9, advance);
  EXPECT_NEAR(advance.stored, net_gain(advance.totals), 1e-12);
  return {std::abs(advance.values.u[0] - exact(mesh.points[0], 1)),
          std::abs(advance.rates.outflow.at(2) + 2 * diffusion(1) * std::cos(3.0))};
}

TEST(Stepper, HasSecondOrderInValuesAndRates) {
  for (const bool matrix_varies : {false, true}) {
    const Errors coarse = errors_after(20, matrix_varies), fine = errors_after(40, matrix_varies);
    EXPECT_NEAR(std::log2(coarse.value / fine.value), 2, 0.25) << matrix_varies;
    EXPECT_GT(std::log2(coarse.rate / fine.rate), 1.75) << matrix_varies;
  }
}

}  // namespace
}  // namespace anisotet
