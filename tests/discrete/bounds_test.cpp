#include <gtest/gtest.h>

#include <random>

#include "discrete/cases.hpp"
#include "discrete/errors.hpp"
#include "discrete/offenders.hpp"
#include "model/terms.hpp"

namespace anisotet::fem_cases {
namespace {

using Kind = Verdict::Kind;
using testing::IsSubstring;

SolverOptions enforcing(std::optional<double> lower = {}, std::optional<double> upper = {}) {
  SolverOptions options;
  options.enforce = true;
  options.lower = lower;
  options.upper = upper;
  return options;
}

TEST(Verdict, TellsTheFourCasesApart) {
  const Mesh mesh = cube_with_hole(10);
  const Verdict certified = solve_diffusion(mesh, hole(diagonal(100, 1, 3))).verdict;
  EXPECT_EQ(certified.kind, Kind::certified);
  EXPECT_EQ(certified.positive_couplings, 0);

  const Verdict within = solve_diffusion(cube_with_hole(5), hole(2)).verdict;
  EXPECT_EQ(within.kind, Kind::within_bounds);
  EXPECT_GT(within.positive_couplings, 0);

  const Solution violated = solve_diffusion(mesh, hole(3));
  EXPECT_EQ(violated.verdict.kind, Kind::violated);
  EXPECT_EQ(violated.verdict.violation, -violated.u_min);
  const auto worst = std::ranges::min_element(violated.u) - violated.u.begin();
  EXPECT_EQ(violated.verdict.worst_place, mesh.points[worst]);
  EXPECT_PRED_FORMAT2(IsSubstring, "0 <= u <= 4 fails", explain(violated.verdict));

  const Verdict none = solve_diffusion(cube(4), bump()).verdict;
  EXPECT_EQ(none.kind, Kind::no_bound);
  EXPECT_PRED_FORMAT2(IsSubstring, "the source is negative at", explain(none));
}

TEST(Verdict, TakesTheBoundsFromTheData) {
  Problem problem = uniform(isotropic(1));
  const auto bounds = [&] { return solve_diffusion(cube(3), problem).verdict.bounds; };
  problem.surfaces[kXmin] = given(1);
  problem.surfaces[kXmax] = robin(2, [](const Vec3& p) { return 3 + p.y; });
  EXPECT_EQ(bounds().lower, 1);
  EXPECT_EQ(bounds().upper, 4);
  problem.materials[1].source = {2};
  EXPECT_EQ(bounds().lower, 1);
  EXPECT_FALSE(bounds().upper);
  problem.surfaces[kYmin] = inflow(-1);
  EXPECT_PRED_FORMAT2(IsSubstring, "an outflow is given", bounds().why_no_lower);
}

TEST(Verdict, AConstantSolutionIsExactFromAnyGuess) {
  const Mesh mesh = shaken_cube(6, 9);
  Problem problem = uniform({4, 1, 0.5, 3, -1, 2});
  problem.surfaces[kXmin] = given(0.1);
  const Solution solution = solve_diffusion(mesh, problem, std::vector<double>(343, 5.0));
  EXPECT_EQ(solution.u, std::vector<double>(343, 0.1));
  EXPECT_EQ(solution.verdict.violation, 0);
  EXPECT_EQ(solution.balance.imbalance, 0);
}

TEST(Verdict, CertifiesNoBoundTighterThanThePrinciples) {
  Problem problem = uniform(isotropic(1));
  problem.surfaces[kXmin] = given(0.0);
  problem.materials[1].source = {1};
  SolverOptions options;
  options.upper = 10;
  EXPECT_EQ(solve_diffusion(cube(3), problem, {}, options).verdict.kind, Kind::within_bounds);
  options.upper = 0.1;
  EXPECT_EQ(solve_diffusion(cube(3), problem, {}, options).verdict.kind, Kind::violated);
}

TEST(Offenders, AreTheObtuseEdgeAndItsElement) {
  // The dihedral angle at the edge from 0 to 1 is obtuse, and it couples 2 and 3.
  Mesh mesh;
  mesh.points = {{-1, 0, 0}, {1, 0, 0}, {0, 1, 0.2}, {0, -1, 0.2}};
  mesh.tets = {{0, 1, 2, 3}};
  mesh.regions = {1};
  mesh.triangles = {{0, 1, 2}};
  mesh.triangle_tags = {kXmin};
  Problem problem = uniform(isotropic(1));
  problem.surfaces[kXmin] = given(1);
  SolverOptions options;
  options.list_positive_edges = true;
  const Solution solution = solve_diffusion(mesh, problem, {}, options);
  ASSERT_EQ(solution.positive_edges.size(), 1U);
  EXPECT_EQ(solution.positive_edges[0].edge, (Edge{2, 3}));
  EXPECT_NEAR(solution.positive_edges[0].strength, 0.96 / 1.04, 1e-14);
  EXPECT_DOUBLE_EQ(solution.verdict.positive_couplings, 1.0 / 3);
  EXPECT_EQ(offending_elements(mesh, problem, solution).tets, std::vector<Index>{0});
}

/// With no source, the energy's gradient must vanish between the bounds and push against them.
void expect_optimal(const Mesh& mesh, const Problem& problem, const Solution& solution) {
  std::vector<double> force(mesh.points.size()), stiffness(mesh.points.size());
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const auto p = corners(mesh, mesh.tets[t]);
    const Sym3 d = volume(p) * MeanDiffusion(mesh, problem)(t);
    const Vec3 flux = d * solution.on(mesh).gradient(t, kTetCentre);
    const auto hats = barycentric_gradients(p);
    for (int k = 0; k < 4; ++k) {
      force[mesh.tets[t][k]] += dot(hats[k], flux);
      stiffness[mesh.tets[t][k]] += quadratic(d, hats[k]);
    }
  }
  for (const Triangle& triangle : mesh.triangles) {
    for (const Index v : triangle) force[v] = 0;
  }
  double added = 0, outflow = 0;
  for (std::size_t v = 0; v < force.size(); ++v) {
    const double u = solution.u[v], push = force[v] / stiffness[v];
    ASSERT_TRUE(u >= 0 && u <= 4) << u;
    ASSERT_TRUE((u == 0 || push < 1e-11) && (u == 4 || push > -1e-11)) << u << ", " << push;
    added += force[v];
  }
  for (const auto& [tag, rate] : solution.balance.outflow) outflow += rate;
  const double flow = -solution.balance.outflow.at(kHole);
  EXPECT_NEAR(solution.verdict.mass_defect, added, 1e-8 * flow);
  EXPECT_NEAR(outflow, added, 1e-8 * flow);
}

TEST(Enforce, MeetsTheOptimalityConditions) {
  const Mesh mesh = cube_with_hole(10);
  const Solution solution = solve_diffusion(mesh, hole(3), {}, enforcing());
  EXPECT_EQ(solution.verdict.kind, Kind::within_bounds);
  EXPECT_GT(solution.verdict.constrained_vertices, 0U);
  expect_optimal(mesh, hole(3), solution);
}

TEST(SlowEnforce, SucceedsForRandomNeedlesAndPancakes) {
  const Mesh mesh = cube_with_hole(15);
  std::mt19937 random(10);
  std::uniform_real_distribution<double> angle(0, 3.14);
  for (int k = 0; k < 8; ++k) {
    const double phi = angle(random), theta = angle(random);
    const Problem problem = hole(1e-15 * turned(phi, theta, {1e4, k % 2 ? 1e4 : 1, 1}));
    expect_optimal(mesh, problem, solve_diffusion(mesh, problem, {}, enforcing()));
  }
}

TEST(SlowEnforce, SucceedsAtAHighContrast) {
  Mesh mesh = cube_with_hole(15);
  set_region(mesh, 2, [](const Vec3& p) { return norm(p - Vec3{0.5, 0.2, 0.5}) < 0.11; });
  Problem problem = hole(3);
  problem.materials[2] = {{1e8 * problem.materials[1].diffusion.constant}};
  const Solution solution = solve_diffusion(mesh, problem, {}, enforcing());
  EXPECT_GT(solution.verdict.constrained_vertices, 0U);
  expect_optimal(mesh, problem, solution);
}

TEST(Enforce, LeavesASolutionWithinItsBoundsAlone) {
  const Mesh mesh = cube_with_hole(10);
  const Solution solution = solve_diffusion(mesh, hole(1), {}, enforcing());
  EXPECT_EQ(solution.u, solve_diffusion(mesh, hole(1)).u);
  EXPECT_EQ(solution.verdict.constrained_vertices, 0U);
}

TEST(Enforce, SolvesAnObstacleProblemWithTheUsersBound) {
  // -u'' = 2 under u <= 1/16 touches the bound from x = 1/4 to 3/4, which swallows half the source.
  const Mesh mesh = cube(8);
  Problem problem = uniform(isotropic(1));
  problem.materials[1].source = {2};
  const Function exact = [](const Vec3& p) {
    return 1.0 / 16 - std::pow(std::max(std::abs(p.x - 0.5) - 0.25, 0.0), 2);
  };
  give_all_round(problem, exact);
  const Solution solution = solve_diffusion(mesh, problem, {}, enforcing({}, 1.0 / 16));
  EXPECT_LT(largest_error(mesh, solution, exact), 1e-12);
  EXPECT_EQ(solution.verdict.constrained_vertices, 5U * 7 * 7);
  EXPECT_NEAR(solution.verdict.mass_defect, -1 * 49.0 / 64, 1e-12);
}

TEST(SlowEnforce, KeepsSecondOrder) {
  const Sym3 d = turned(0.7, 2.2, {10, 3, 1});
  Problem problem = uniform(d);
  // The solution vanishes outside a ball, where the plain one turns negative.
  const Vec3 centre{0.5, 0.5, 0.5};
  const auto depth = [&](const Vec3& p) {
    return std::max(1 - dot(p - centre, p - centre) / 0.2, 0.0);
  };
  const Function exact = [&](const Vec3& p) { return std::pow(depth(p), 3); };
  problem.materials[1].source = [&](const Vec3& p) {
    return 30 * depth(p) * (depth(p) * trace(d) - 20 * quadratic(d, p - centre));
  };
  give_all_round(problem, exact);
  const auto error_on = [&](int cells) {
    const Mesh mesh = cube(cells);
    const Solution solution = solve_diffusion(mesh, problem, {}, enforcing(0));
    EXPECT_GT(solution.verdict.constrained_vertices, 0U);
    EXPECT_EQ(solution.u_min, 0);
    return error_norms(solution.on(mesh), {exact}).l2;
  };
  EXPECT_NEAR(std::log2(error_on(12) / error_on(24)), 2, 0.2);
}

TEST(Enforce, RefusesBoundsThatTheBoundaryBreaks) {
  const Mesh mesh = cube_with_hole(5);
  EXPECT_PRED_FORMAT2(IsSubstring, "upper bound 3 cannot be enforced",
                      refusal([&] { solve_diffusion(mesh, hole(1), {}, enforcing({}, 3)); }));
  EXPECT_PRED_FORMAT2(IsSubstring, "lies above",
                      refusal([&] { solve_diffusion(mesh, hole(1), {}, enforcing(5)); }));
}

}  // namespace
}  // namespace anisotet::fem_cases
