#include <gtest/gtest.h>

#include "algebra/choice.hpp"
#include "anisotet/error.hpp"
#include "core/parallel.hpp"
#include "discrete/cases.hpp"

namespace anisotet::fem_cases {
namespace {

SolverOptions preconditioned_by(Preconditioner preconditioner) {
  SolverOptions options;
  options.preconditioner = preconditioner;
  return options;
}

/// Layers in series along x, every other one 1e8 times the better conductor. The first touches
/// the boundary, and the rest of the good ones float.
void expect_full_accuracy_in_layers(Preconditioner preconditioner, double poor, const Vec3& shift) {
  constexpr int kCells = 16, kLayers = 8;
  Mesh mesh = cube(kCells);
  set_region(mesh, 2, [](const Vec3& p) { return int(p.x * kLayers) % 2 == 0; });
  for (Vec3& p : mesh.points) p += shift;
  Problem problem = uniform(isotropic(poor));
  problem.materials[2] = {{isotropic(1e8 * poor)}};
  problem.surfaces[kXmin] = given(3001);
  problem.surfaces[kXmax] = given(3000);
  const auto resistance_up_to = [&](double x) {
    const double pairs = std::floor(x * kLayers / 2), rest = x * kLayers - 2 * pairs;
    return (pairs * (1 + 1e-8) + 1e-8 * std::min(rest, 1.0) + std::max(rest - 1, 0.0)) /
           (kLayers * poor);
  };
  const double rate = 1 / resistance_up_to(1);
  const Function exact = [&](const Vec3& p) {
    return 3001 - rate * resistance_up_to(p.x - shift.x);
  };

  const Solution solution = solve_diffusion(mesh, problem, {}, preconditioned_by(preconditioner));
  EXPECT_LT(largest_error(mesh, solution, exact), 1e-11);
  EXPECT_NEAR(solution.balance.outflow.at(kXmin) / rate, -1, 1e-9);
  EXPECT_NEAR(solution.balance.outflow.at(kXmax) / rate, 1, 1e-9);
  EXPECT_EQ(solution.work.used_hypre, preconditioner == Preconditioner::hypre);
}

TEST(LinearSolver, KeepsFullAccuracyAtAnyContrastScaleAndPlace) {
  expect_full_accuracy_in_layers(Preconditioner::automatic, 1, {});
  expect_full_accuracy_in_layers(Preconditioner::builtin, 1e-19, {512000, 6100000, -2400});
}

TEST(SlowLinearSolver, HypreKeepsItTooAndPrintsNothing) {
  if (!hypre_available()) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "no hypre", refusal([] {
                          expect_full_accuracy_in_layers(Preconditioner::hypre, 1, {});
                        }));
    return;
  }
  testing::internal::CaptureStderr();
  expect_full_accuracy_in_layers(Preconditioner::hypre, 1, {});
  expect_full_accuracy_in_layers(Preconditioner::hypre, 1e-19, {512000, 6100000, -2400});
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

/// The iterations that hypre does of a solve to 12 digits, if each gains so many digits.
int iterations_with_hypre(std::size_t entries, double builtin_digits, double hypre_digits) {
  PreconditionerChoice choice(entries);
  int count = 0;
  double digits = 12;
  for (int iteration = 0; digits > 0; ++iteration) {
    const bool hypre = choice.wants_hypre(iteration, std::pow(10, digits));
    digits -= hypre ? hypre_digits : builtin_digits;
    count += hypre;
  }
  return count;
}

TEST(LinearSolver, TakesHypreOnlyWhereItPays) {
  EXPECT_EQ(iterations_with_hypre(10'000'000, 0.25, 0.5), 0);
  EXPECT_EQ(iterations_with_hypre(10'000'000, 0.0625, 0.25), 43);
  EXPECT_EQ(iterations_with_hypre(10'000, 0.0625, 0.25), 0);
  EXPECT_EQ(iterations_with_hypre(10'000'000, 0.0625, 0.1), 20);
}

TEST(SlowLinearSolver, ChangesOverMidwayAndLosesNoAccuracy) {
  // Diffusion along lines that cross the elements, which slows any multigrid.
  const Mesh mesh = shaken_cube(20, 1);
  const Function exact = [](const Vec3& p) { return p.x; };
  Problem problem = uniform(diagonal(1, 1, 1e6));
  problem.surfaces[kXmin] = problem.surfaces[kXmax] = given(exact);
  EXPECT_FALSE(solve_diffusion(mesh, problem).work.used_hypre);
  allow_automatic_hypre(true);
  const Solution solution = solve_diffusion(mesh, problem);
  allow_automatic_hypre(false);
  EXPECT_EQ(solution.work.used_hypre, hypre_available());
  EXPECT_LT(largest_error(mesh, solution, exact), 1e-10);
}

TEST(SlowLinearSolver, FindsTheLevelsOfManyFloatingInclusions) {
  Mesh mesh = cube(24);
  set_region(mesh, 2, [](const Vec3& p) {
    const auto inside = [](double x) { return std::abs(std::fmod(6 * x, 1) - 0.5) < 0.25; };
    return inside(p.x) && inside(p.y) && inside(p.z);
  });
  Problem problem = uniform(isotropic(1e-19));
  problem.materials[2] = {{isotropic(1e-11)}};
  problem.surfaces[kXmin] = given(1);
  problem.surfaces[kXmax] = given(0.0);
  const Solution solution = solve_diffusion(mesh, problem);
  // Turning the cube over maps the mesh onto itself and u onto 1 - u. The first guess lacks that.
  std::map<std::array<long, 3>, double> values;
  const auto node = [](const Vec3& p) {
    return std::array{std::lround(24 * p.x), std::lround(24 * p.y), std::lround(24 * p.z)};
  };
  for (std::size_t v = 0; v < mesh.points.size(); ++v) values[node(mesh.points[v])] = solution.u[v];
  const Function mirrored = [&](const Vec3& p) { return 1 - values.at(node(Vec3{1, 1, 1} - p)); };
  EXPECT_LT(largest_error(mesh, solution, mirrored), 1e-11);
  EXPECT_LT(std::abs(solution.balance.imbalance), 1e-9);
  EXPECT_LT(solution.work.iterations, 100);
}

TEST(SlowLinearSolver, GivesTheSameBytesOnAnyNumberOfThreads) {
  const Mesh mesh = shaken_cube(24, 8);
  Solution alone, together;
  with_threads(1, [&] { alone = solve_diffusion(mesh, bump()); });
  with_threads(4, [&] { together = solve_diffusion(mesh, bump()); });
  EXPECT_EQ(alone.u, together.u);
  EXPECT_EQ(alone.balance.outflow, together.balance.outflow);
}

TEST(LinearSolver, GainsFromAGoodGuessAndSurvivesABadOne) {
  const Mesh mesh = cube_with_hole(15);
  const Solution cold = solve_diffusion(mesh, hole(3));
  EXPECT_LE(solve_diffusion(mesh, hole(3), cold.u).work.iterations, 2);
  std::vector<double> wild(cold.u.size(), 1e12);
  wild[2000] = std::nan("");
  const Solution warm = solve_diffusion(mesh, hole(3), wild);
  for (std::size_t v = 0; v < wild.size(); ++v) ASSERT_NEAR(warm.u[v], cold.u[v], 4e-11);
}

TEST(LinearSolver, FailsIfItDoesNotConverge) {
  SolverOptions options = preconditioned_by(Preconditioner::builtin);
  options.max_iterations = 3;
  EXPECT_THROW(solve_diffusion(cube_with_hole(10), hole(3), {}, options), Error);
  EXPECT_THROW(solve_diffusion(cube_with_hole(10), hole(isotropic(std::nan("")))), Error);
}

}  // namespace
}  // namespace anisotet::fem_cases
