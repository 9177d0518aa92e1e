#include <gtest/gtest.h>

#include "anisotet/error.hpp"
#include "discrete/barriers.hpp"
#include "discrete/cases.hpp"
#include "discrete/flux.hpp"

namespace anisotet::fem_cases {
namespace {

using testing::IsSubstring;

Problem drop_along_x(double conductivity = 1) {
  Problem problem = uniform(isotropic(conductivity));
  problem.surfaces[kXmin] = given(1);
  problem.surfaces[kXmax] = given(0.0);
  return problem;
}

TEST(Conditions, InflowAndRobinGiveTheLinearSolution) {
  const Mesh mesh = shaken_cube(4, 3);
  for (const double coefficient : {1e-6, 3.0, 1e14}) {
    Problem problem = uniform(isotropic(2));
    problem.surfaces[kXmin] = inflow(6);
    problem.surfaces[kXmax] = robin(coefficient, [](const Vec3&) { return 10; });
    const Solution solution = solve_diffusion(mesh, problem);
    const Function exact = [&](const Vec3& p) { return 10 + 6 / coefficient + 3 * (1 - p.x); };
    EXPECT_LT(largest_error(mesh, solution, exact), 1e-12 * solution.u_max);
    EXPECT_NEAR(solution.balance.outflow.at(kXmin), -6, 1e-12);
    EXPECT_NEAR(solution.balance.outflow.at(kXmax), 6, 1e-8);
    EXPECT_EQ(solution.balance.outflow.at(kYmin), 0);
  }
}

TEST(Conditions, AnInnerSurfaceTakesFromBothSides) {
  Mesh mesh = shaken_cube(4, 4);
  tag_inner_faces(mesh, kInner, [](const Vec3& p) { return p.x == 0.5; });
  const Function exact = [](const Vec3& p) { return std::abs(p.x - 0.5) * (p.x < 0.5 ? 2 : 6); };
  Problem problem = uniform(isotropic(1));
  give_all_round(problem, exact);
  problem.surfaces[kInner] = given(0.0);
  const Solution solution = solve_diffusion(mesh, problem);
  EXPECT_LT(largest_error(mesh, solution, exact), 1e-11);
  EXPECT_NEAR(solution.balance.outflow.at(kInner), 8, 1e-9);
  EXPECT_NEAR(solution.balance.outflow.at(kYmin), 0, 1e-9);
}

TEST(Conditions, TheHighestPrioritySetsASharedVertex) {
  Problem problem = drop_along_x();
  problem.surfaces[kYmin] = given(7);
  problem.surfaces[kYmin].priority = 1;
  EXPECT_EQ(solve_diffusion(cube(2), problem).u[0], 7);
  problem.surfaces[kXmin].priority = 2;
  EXPECT_EQ(solve_diffusion(cube(2), problem).u[0], 1);
}

TEST(Conditions, APartWithoutALevelIsRefusedWithItsPlace) {
  Mesh mesh = cube(2);
  EXPECT_PRED_FORMAT2(IsSubstring, "nothing fixes the level",
                      refusal([&] { solve_diffusion(mesh, uniform(isotropic(1))); }));
  mesh.points.insert(mesh.points.end(), {{5, 0, 0}, {6, 0, 0}, {5, 1, 0}, {5, 0, 1}});
  mesh.tets.push_back({27, 28, 29, 30});
  mesh.regions.push_back(1);
  EXPECT_PRED_FORMAT2(IsSubstring, "between (5, 0, 0) and (6, 1, 1)",
                      refusal([&] { solve_diffusion(mesh, drop_along_x()); }));
}

TEST(Conditions, ANegativeRobinCoefficientIsRefused) {
  Problem problem = drop_along_x();
  problem.surfaces[kYmin] = robin(-1, [](const Vec3&) { return 0; });
  EXPECT_PRED_FORMAT2(IsSubstring, "Robin", refusal([&] { solve_diffusion(cube(2), problem); }));
}

TEST(Conditions, AVertexOfNoElementChangesNothing) {
  Mesh mesh = cube(2);
  mesh.points.push_back({9, 9, 9});
  Problem problem = drop_along_x();
  problem.surfaces[kXmax] = given(3);
  const Solution solution = solve_diffusion(mesh, problem);
  EXPECT_EQ(solution.u_min, 1);
  EXPECT_EQ(solution.verdict.kind, Verdict::Kind::certified);
}

TEST(Fractures, ConductInParallelWithTheRock) {
  Mesh mesh = shaken_cube(4, 5);
  tag_inner_faces(mesh, kInner, [](const Vec3& p) { return p.z == 0.5; });
  Problem problem = drop_along_x(2);
  problem.surfaces[kInner].conductance = 30;
  const Solution solution = solve_diffusion(mesh, problem);
  EXPECT_LT(largest_error(mesh, solution, [](const Vec3& p) { return 1 - p.x; }), 1e-11);
  EXPECT_NEAR(solution.balance.outflow.at(kXmax), 32, 1e-8);
  EXPECT_LT(norm(integrated_flux(problem, solution.on(mesh)) - Vec3{32, 0, 0}), 1e-9);
}

TEST(Wells, AFixedRateIsSharedByItsTagsAtOneValue) {
  Mesh mesh = shaken_cube(4, 6);
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Vec3 centre = centroid(corners(mesh, mesh.triangles[t]));
    if (mesh.triangle_tags[t] == kXmax && centre.z > 0.5) mesh.triangle_tags[t] = kInner;
  }
  set_region(mesh, 2, [](const Vec3& p) { return p.z > 0.5; });
  Problem problem = drop_along_x();
  problem.materials[2] = {{isotropic(3)}};
  problem.surfaces[kXmax] = problem.surfaces[kInner] = well(4, 10);
  const Solution solution = solve_diffusion(mesh, problem);
  EXPECT_NEAR(solution.well_values.at(4), -4, 1e-10);
  EXPECT_NEAR(solution.balance.outflow.at(kXmax), 2.5, 1e-8);
  EXPECT_NEAR(solution.balance.outflow.at(kInner), 7.5, 1e-8);
  EXPECT_EQ(solution.verdict.bounds.lower, solution.well_values.at(4));
  EXPECT_EQ(solution.verdict.bounds.upper, 1);
}

TEST(Wells, DrainAFractureThroughItsMouth) {
  Mesh mesh = cube(8);
  tag_inner_faces(mesh, kInner, [](const Vec3& p) { return p.z == 0.5; });
  tag_edges(mesh, 1, [](const Vec3& p) { return p.z == 0.5 && p.x == 1; });
  Problem problem = uniform(isotropic(1e-9));
  problem.surfaces[kXmin] = given(1);
  problem.surfaces[kInner].conductance = 4;
  problem.lines[1] = given(-1);
  EXPECT_NEAR(solve_diffusion(mesh, problem).balance.line_outflow.at(1), 8, 1e-7);
  problem.lines[1] = well(0, 8);
  const Solution solution = solve_diffusion(mesh, problem);
  EXPECT_NEAR(solution.well_values.at(0), -1, 1e-7);
  EXPECT_LT(std::abs(solution.balance.imbalance), 1e-9);
}

TEST(Barriers, ResistInSeriesWithTheRock) {
  Mesh mesh = shaken_cube(4, 7);
  tag_inner_faces(mesh, kInner, [](const Vec3& p) { return p.x == 0.5; });
  Problem problem = drop_along_x();
  EXPECT_FALSE(cut_at_barriers(mesh, problem));
  for (const double transmissibility : {0.25, 1e-10, 0.0}) {
    problem.surfaces[kInner].transmissibility = transmissibility;
    EXPECT_THROW(solve_diffusion(mesh, problem), Error);
    const CutMesh cut = cut_at_barriers(mesh, problem).value_or(CutMesh{});
    ASSERT_EQ(cut.mesh.points.size(), mesh.points.size() + 25);
    EXPECT_TRUE(leaking_barriers(cut.mesh, problem).empty());
    const Solution solution = solve_diffusion(cut.mesh, problem);
    const double rate = transmissibility / (1 + transmissibility);
    EXPECT_NEAR(solution.balance.outflow.at(kXmax), rate, 1e-8 * rate);
    EXPECT_NEAR(solution.balance.outflow.at(kXmin), -rate, 1e-8 * rate);
  }
}

TEST(Barriers, HaveOneSideAtTheirRimAndEightWhereThreeCross) {
  const auto copies = [](const std::vector<Where>& planes) {
    Mesh mesh = cube(4);
    for (const Where& plane : planes) tag_inner_faces(mesh, kInner, plane);
    Problem problem;
    problem.surfaces[kInner].transmissibility = 1;
    const CutMesh cut = cut_at_barriers(mesh, problem).value_or(CutMesh{});
    const std::size_t count = cut.mesh.points.size() - mesh.points.size();
    EXPECT_EQ(leaking_barriers(cut.mesh, problem).size(), count == 0 ? 1U : 0U);
    return count;
  };
  const auto patch = [](double low, double high) -> Where {
    return [=](const Vec3& p) {
      return p.x == 0.5 && std::min(p.y, p.z) >= low && std::max(p.y, p.z) <= high;
    };
  };
  EXPECT_EQ(copies({patch(0.25, 0.5)}), 0U);
  EXPECT_EQ(copies({patch(0.25, 0.75)}), 1U);
  EXPECT_EQ(copies({patch(0, 1), [](const Vec3& p) { return p.y == 0.5; },
                    [](const Vec3& p) { return p.z == 0.5; }}),
            8U * 27 - 125);
}

TEST(Barriers, AreRefusedOnTheBoundary) {
  Problem problem = drop_along_x();
  problem.surfaces[kYmin].transmissibility = 0;
  EXPECT_PRED_FORMAT2(IsSubstring, "lies on the boundary",
                      refusal([&] { cut_at_barriers(cube(2), problem); }));
}

}  // namespace
}  // namespace anisotet::fem_cases
