#include <gtest/gtest.h>

#include "discrete/cases.hpp"

namespace anisotet::fem_cases {
namespace {

Verdict::Kind verdict_with_layer(const Sym3& layer) {
  Mesh mesh = cube(4);
  set_region(mesh, 2, [](const Vec3& p) { return p.z > 0.5 && p.z < 0.75; });
  Problem problem = uniform(isotropic(1));
  problem.materials[2] = {{layer}};
  problem.surfaces[kZmax] = given([](const Vec3& p) { return p.x; });
  return solve_diffusion(mesh, problem).verdict.kind;
}

TEST(Certificate, DoesNotDependOnTheContrast) {
  for (const double scale : {1e-3, 1e-11, 1e-19}) {
    // On this mesh a diagonal tensor has only right and acute angles, and this turned one has not.
    EXPECT_EQ(verdict_with_layer(scale * diagonal(1000, 1, 3)), Verdict::Kind::certified);
    EXPECT_NE(verdict_with_layer(scale * turned(2.2, 0, {1000, 1, 1})), Verdict::Kind::certified);
  }
}

TEST(Certificate, SurvivesTheRoundingOfRightAngles) {
  Mesh mesh = cube(3);
  const Vec3 x = normalized({1, 2, 3}), y = normalized({2, -1, 0}), z = cross(x, y);
  for (Vec3& p : mesh.points) p = p.x * x + p.y * y + p.z * z;
  Problem problem = uniform(isotropic(1));
  problem.surfaces[kXmin] = given(1);
  problem.surfaces[kXmax] = given(0.0);
  EXPECT_EQ(solve_diffusion(mesh, problem).verdict.kind, Verdict::Kind::certified);
}

TEST(Stall, IsReportedWithTheErrorThatIsLeft) {
  // Each residual is a difference of terms 1e10 times its size.
  const Function exact = [](const Vec3& p) { return p.x; };
  Problem problem = uniform(diagonal(1, 1, 1e10));
  problem.surfaces[kXmin] = problem.surfaces[kXmax] = given(exact);
  const Solution solution = solve_diffusion(shaken_cube(6, 1), problem);
  EXPECT_GT(solution.work.stalled_at, 1e-12);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "rounding has stopped",
                      stall_warning(solution.work).value_or(""));
  EXPECT_FALSE(stall_warning(solve_diffusion(cube_with_hole(5), hole(3)).work));
}

}  // namespace
}  // namespace anisotet::fem_cases
