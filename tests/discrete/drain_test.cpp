#include <gtest/gtest.h>

#include <numbers>

#include "cases.hpp"
#include "mesh/box.hpp"
#include "wells/drain_points.hpp"

namespace anisotet {
namespace {

using namespace fem_cases;

constexpr double kWellRadius = 1e-3;

Drain upright_tube(double skin) {
  return {Drain::Kind::tube,
          {1},
          {{{0.47, 0.52, 0}, {0.47, 0.52, 0.1}, {0.25, 0.25}}},
          kWellRadius,
          skin};
}

/// With the pressure of a unit of flow for each unit of length all round, the well draws just that.
TEST(Drain, DrawsAsAHoleDoesInAnisotropicRock) {
  const Mesh mesh = box_mesh({{{0, 0, 0}, {1, 1, 0.1}}, {12, 12, 1}, {}});
  for (const double skin : {-2.0, 0.0, 5.0}) {
    Problem problem = uniform(diagonal(4, 1, 0.3));
    const double radius = kWellRadius * (std::numbers::sqrt2 + 1 / std::numbers::sqrt2) / 2;
    const auto exact = [&](const Vec3& p) {
      const double distance =
          std::hypot((p.x - 0.47) / std::numbers::sqrt2, (p.y - 0.52) * std::numbers::sqrt2);
      return (std::log(distance / radius) + skin) / (2 * std::numbers::pi * 2);
    };
    for (const int side : {kXmin, kXmax, kYmin, kYmax}) problem.surfaces[side] = given(exact);
    problem.drains[-1] = upright_tube(skin);
    SolverOptions options;
    options.order = 2;
    problem.lines[-1] = given(0.0);
    EXPECT_NEAR(solve_diffusion(mesh, problem, {}, options).balance.line_outflow.at(-1), 0.1, 1e-4)
        << skin;
    problem.lines[-1] = well(0, 0.1);
    EXPECT_NEAR(solve_diffusion(mesh, problem, {}, options).well_values.at(0), 0, 1e-3) << skin;
  }
}

double whole_conductance(const Mesh& mesh, const Drain& drain, double interval) {
  Problem problem = uniform(isotropic(1));
  problem.drains[-1] = drain;
  double sum = 0;
  for (const DrainedElement& element : drained_elements(mesh, problem)) {
    for (const DrainPoint& point : drain_points(mesh, problem, element, interval))
      sum += point.weight;
  }
  return sum;
}

/// Mitres take as much from one side of a bend as they add to the other.
TEST(Drain, ConductsByItsLengthOnAnyMesh) {
  Drain straight{
      Drain::Kind::tube, {1}, {{{0.2, 0.5, 0.5}, {0.8, 0.5, 0.5}, {0.03, 0.03}}}, kWellRadius};
  Drain bent = straight;
  bent.segments = {{{0.2, 0.2, 0.3}, {0.4, 0.4, 0.4}, {0.03, 0.03}},
                   {{0.4, 0.4, 0.4}, {0.5, 0.6, 0.6}, {0.03, 0.03}, 0.3}};
  const double expected = whole_conductance(cube(1), straight, kInfinity);
  for (const double interval : {kInfinity, 0.05}) {
    EXPECT_NEAR(whole_conductance(shaken_cube(6, 1), bent, interval), expected, 1e-3 * expected);
    EXPECT_NEAR(whole_conductance(cube(1), bent, interval), expected, 1e-3 * expected);
  }
}

}  // namespace
}  // namespace anisotet
