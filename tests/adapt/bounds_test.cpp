#include <gmock/gmock.h>

#include "adapt/check.hpp"
#include "adapt/problems.hpp"

namespace anisotet::samples {
namespace {

/// Solves afresh on the mesh, so that the values are plainly the Galerkin solution's.
void expect_galerkin_within_bounds(const Adapted& result, const Problem& problem) {
  const Solution plain = check_bounds(result.mesh, problem).solution;
  EXPECT_GE(plain.u_min, -4e-12);
  EXPECT_LE(plain.u_max, 4 + 4e-12);
  EXPECT_NE(result.solution.verdict.kind, Verdict::Kind::violated);
  EXPECT_EQ(result.solution.verdict.constrained_vertices, 0);
  EXPECT_THAT(result.warnings, testing::Each(testing::HasSubstr("stretched")));
}

TEST(Enforce, KeepsTheBoundsOnAMeshThatBreaksThem) {
  const Adapted result = adapt_and_solve(cube_with_hole(5), hole_3(),
                                         adapt_options(MetricKind::none, 0, BoundsMode::enforce));
  EXPECT_GE(result.solution.u_min, 0);
  EXPECT_GT(result.solution.verdict.constrained_vertices, 0);
}

TEST(Repair, SaysThatItFailedWhereNoMeshCanHelp) {
  // The exact solution is x, so half of it lies below the user's bound.
  AdaptOptions options = adapt_options(MetricKind::dmp, 600);
  options.lower = 0.5;
  const Problem problem = boxed_problem(isotropic(1), {[](const Vec3& p) { return p.x; }});
  const Adapted result = adapt_and_solve(cube(3), problem, options);
  EXPECT_EQ(result.solution.verdict.kind, Verdict::Kind::violated);
  EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("\"enforce\"")));
}

TEST(SlowRepair, NeverEndsOnAWorseMeshThanItBeganWith) {
  // Part of the exact solution lies above this bound, so that every attempt is in vain.
  AdaptOptions options = adapt_options(MetricKind::none, 0, BoundsMode::report);
  options.upper = 0.04;
  Problem problem = boxed_problem(rotated(1, 2, {3, 1, 1}), {});
  problem.materials[1].source.constant = 2;
  const double before = adapt_and_solve(cube(4), problem, options).solution.verdict.violation;
  options.bounds = BoundsMode::repair;
  EXPECT_GT(before, 0);
  EXPECT_LE(adapt_and_solve(cube(4), problem, options).solution.verdict.violation, before + 1e-12);
}

TEST(SlowRepair, KeepsTheBoundsOfThePapersHardestCase) {
  for (const MetricKind kind : {MetricKind::dmp, MetricKind::dmp_adap}) {
    const Adapted result = adapt_and_solve(cube_with_hole(10), hole_3(), adapt_options(kind, 6500));
    EXPECT_EQ(result.bounds, BoundsMode::repair);
    EXPECT_LT(result.rounds.front().u_min, -0.1);
    EXPECT_NEAR(double(result.mesh.tets.size()), 6500, 325);
    expect_galerkin_within_bounds(result, hole_3());
  }
}

TEST(SlowRepair, KeepsTheBoundsForRandomNeedlesAndPancakes) {
  std::mt19937 random(11);
  const auto angle = [&] { return double(random() % 6283) / 1000; };
  for (const std::array<double, 3>& k :
       {std::array{1e4, 1.0, 1.0}, {1e4, 1e4, 1.0}, {300.0, 20.0, 1.0}}) {
    const double phi = angle(), theta = angle();
    const Problem problem = hole(rotated(phi, theta, k));
    expect_galerkin_within_bounds(
        adapt_and_solve(cube_with_hole(5), problem, adapt_options(MetricKind::dmp, 12000)),
        problem);
  }
}

TEST(SlowRepair, MendsAMeshThatIsNotAdapted) {
  const Problem problem = hole(rotated(kQuarterPi, 3 * kQuarterPi, {100, 10, 10}));
  const Adapted result = adapt_and_solve(cube_with_hole(10), problem,
                                         adapt_options(MetricKind::none, 0, BoundsMode::repair));
  EXPECT_GT(result.rounds.back().repairs, 0);
  expect_galerkin_within_bounds(result, problem);
}

}  // namespace
}  // namespace anisotet::samples
