#include <gtest/gtest.h>

#include <numbers>

#include "core/parallel.hpp"
#include "core/random.hpp"
#include "discrete/barriers.hpp"
#include "discrete/cases.hpp"
#include "discrete/errors.hpp"
#include "discrete/flux.hpp"
#include "space/extremes.hpp"

namespace anisotet::fem_cases {
namespace {

using std::numbers::pi;

Solution solve_quadratic(const Mesh& mesh, const Problem& problem, bool enforce = false) {
  SolverOptions options;
  options.order = 2;
  options.enforce = enforce;
  return solve_diffusion(mesh, problem, {}, options);
}

Barycentric random_place(Random& random, int corners = 4) {
  Barycentric at{};
  double total = 0;
  for (int k = 0; k < corners; ++k) total += at[k] = std::pow(random.uniform(), 3);
  for (double& share : at) share /= total;
  return at;
}

/// From 200 points in each element, by the polynomial's values alone.
std::pair<double, double> sampled_range(const MeshFunction& u) {
  Random random(3);
  double least = kInfinity, most = -kInfinity;
  for (std::size_t t = 0; t < u.mesh().tets.size(); ++t) {
    for (int sample = 0; sample < 200; ++sample) {
      const double value = u.value(t, random_place(random));
      least = std::min(least, value);
      most = std::max(most, value);
    }
  }
  return {least, most};
}

TEST(Quadratic, IsExactForAQuadraticUnderEveryCondition) {
  const Sym3 d = turned(0.7, 2.1, {50, 3, 1}), h{2, -1, 0.5, 3, 1.5, -4};
  const Vec3 slope{1, -2, 0.5};
  const Function exact = [&](const Vec3& p) { return quadratic(h, p) / 2 + dot(slope, p); };
  const auto flux = [&](const Vec3& p) { return -(d * (h * p + slope)); };
  Problem problem = uniform(d);
  problem.materials[1].source.constant =
      -(dot(d * Vec3{1, 0, 0}, h * Vec3{1, 0, 0}) + dot(d * Vec3{0, 1, 0}, h * Vec3{0, 1, 0}) +
        dot(d * Vec3{0, 0, 1}, h * Vec3{0, 0, 1}));
  give_all_round(problem, exact);
  problem.surfaces[kYmax] = robin(7, [&](const Vec3& p) { return exact(p) - flux(p).y / 7; });
  problem.surfaces[kZmin] = inflow(0);
  problem.surfaces[kZmin].law.source = [&](const Vec3& p) { return flux(p).z; };

  const Mesh mesh = shaken_cube(4, 2);
  const Solution solution = solve_quadratic(mesh, problem);
  const ErrorNorms errors = error_norms(solution.on(mesh), {exact});
  EXPECT_LT(errors.l2, 1e-11);
  EXPECT_LT(errors.h1, 1e-8);
  const auto& outflow = solution.balance.outflow;
  EXPECT_NEAR(outflow.at(kXmin), -flux({0, 0.5, 0.5}).x, 1e-8);
  EXPECT_NEAR(outflow.at(kXmax), flux({1, 0.5, 0.5}).x, 1e-8);
  EXPECT_NEAR(outflow.at(kYmax), flux({0.5, 1, 0.5}).y, 1e-8);
  EXPECT_NEAR(outflow.at(kZmax), flux({0.5, 0.5, 1}).z, 1e-8);
  EXPECT_LT(norm(integrated_flux(problem, solution.on(mesh)) - flux({0.5, 0.5, 0.5})), 1e-9);
}

TEST(Quadratic, KeepsGivenValuesThatTouchTheirBoundBetweenVertices) {
  const Function exact = [](const Vec3& p) { return (p.x - 0.37) * (p.x - 0.37) - p.y * p.y; };
  Problem problem = uniform(isotropic(1));
  give_all_round(problem, exact);
  const Mesh mesh = cube(3);
  const Solution solution = solve_quadratic(mesh, problem, true);
  EXPECT_LT(error_norms(solution.on(mesh), {exact}).l2, 1e-11);
  EXPECT_NEAR(solution.u_min, -1, 1e-11);
  EXPECT_EQ(solution.verdict.kind, Verdict::Kind::within_bounds);
}

TEST(SlowQuadratic, ConvergesAtThirdOrderWithATensorThatVaries) {
  const Function exact = [](const Vec3& p) { return std::sin(2 * p.x + p.y) * std::exp(p.z); };
  Problem problem;
  problem.materials[1].diffusion = [](const Vec3& p) { return diagonal(1 + p.x, 10, 2); };
  problem.materials[1].source = [&](const Vec3& p) {
    return (4 * (1 + p.x) + 10 - 2) * exact(p) - 2 * std::cos(2 * p.x + p.y) * std::exp(p.z);
  };
  give_all_round(problem, exact);
  const auto errors = [&](int cells) {
    const Mesh mesh = cube(cells);
    return error_norms(solve_quadratic(mesh, problem).on(mesh), {exact});
  };
  const ErrorNorms coarse = errors(5), fine = errors(10);
  EXPECT_NEAR(std::log2(coarse.l2 / fine.l2), 3, 0.1);
  EXPECT_NEAR(std::log2(coarse.h1 / fine.h1), 2, 0.1);
}

TEST(Quadratic, IsExactAlongAFractureAndAcrossABarrier) {
  Mesh mesh = shaken_cube(4, 5);
  tag_inner_faces(mesh, kInner, [](const Vec3& p) { return p.z == 0.5; });
  // The fracture takes from both sides what its curvature carries away.
  const Function kinked = [](const Vec3& p) {
    return p.x * p.x - (p.z - 0.5) * (p.z - 0.5) - 3 * std::abs(p.z - 0.5);
  };
  Problem problem = uniform(isotropic(1));
  give_all_round(problem, kinked);
  problem.surfaces[kInner].conductance = 3;
  EXPECT_LT(error_norms(solve_quadratic(mesh, problem).on(mesh), {kinked}).l2, 1e-11);

  // The flow through the barrier is x, and so the jump is 4 x.
  const Function stepped = [](const Vec3& p) { return p.x * (p.z + (p.z > 0.5 ? 4 : 0)); };
  problem = uniform(isotropic(1));
  problem.surfaces[kZmin] = problem.surfaces[kZmax] = given(stepped);
  problem.surfaces[kXmin] = problem.surfaces[kXmax] = inflow(0);
  problem.surfaces[kXmin].law.source = [&](const Vec3& p) { return -stepped({1, 0, p.z}); };
  problem.surfaces[kXmax].law.source = stepped;
  problem.surfaces[kInner].transmissibility = 0.25;
  const Mesh cut = cut_at_barriers(mesh, problem).value_or(CutMesh{}).mesh;
  EXPECT_LT(error_norms(solve_quadratic(cut, problem).on(cut), {stepped}).l2, 1e-11);
}

TEST(Quadratic, FeelsABarrierThatHasNoVertexInsideItsRim) {
  Mesh mesh = cube(4);
  tag_inner_faces(mesh, kInner, [](const Vec3& p) {
    return p.x == 0.5 && std::min(p.y, p.z) >= 0.25 && std::max(p.y, p.z) <= 0.5;
  });
  Problem problem = uniform(isotropic(1));
  problem.surfaces[kXmin] = given(1);
  problem.surfaces[kXmax] = given(0.0);
  problem.surfaces[kInner].transmissibility = 0;
  const Mesh cut = cut_at_barriers(mesh, problem).value_or(CutMesh{}).mesh;
  const double rate = solve_quadratic(cut, problem).balance.outflow.at(kXmax);
  // Sealing the whole column behind the barrier as well would leave 15/16.
  EXPECT_LT(rate, 1 - 1e-4);
  EXPECT_GT(rate, 15.0 / 16);
}

TEST(Quadratic, GivesAWellOfFixedRateOneValue) {
  Problem problem = uniform(isotropic(2));
  problem.materials[1].source.constant = 4;
  problem.surfaces[kXmin] = given(1);
  problem.surfaces[kXmax] = well(0, 10);
  // u = 1 - 3 x - x^2.
  const Solution solution = solve_quadratic(shaken_cube(4, 6), problem);
  EXPECT_NEAR(solution.well_values.at(0), -3, 1e-10);
  EXPECT_NEAR(solution.balance.outflow.at(kXmin), -6, 1e-8);
  EXPECT_NEAR(solution.balance.outflow.at(kXmax), 10, 1e-8);
}

TEST(Extremes, HoldEverySampleAndAreReached) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const Basis& basis = basis_of(2 + trial % 3, 2);
    LocalValues c(basis.size());
    for (int i = 0; i < basis.size(); ++i)
      c[i] = (i < basis.corners() ? 1 : 4) * (random.uniform() - 0.5);
    const auto value = [&](const Barycentric& at) {
      double sum = 0;
      for (int i = 0; i < basis.size(); ++i) sum += c[i] * basis.value(i, at);
      return sum;
    };
    const auto [least, most] = extremes_of(basis, c);
    ASSERT_NEAR(value(least.at), least.value, 1e-13);
    ASSERT_NEAR(value(most.at), most.value, 1e-13);
    for (int sample = 0; sample < 200; ++sample) {
      const double found = value(random_place(random, basis.corners()));
      ASSERT_TRUE(found >= least.value - 1e-13 && found <= most.value + 1e-13);
    }
  }
}

TEST(QuadraticVerdict, SeesADipBetweenTheNodes) {
  // u = (x - 0.3)^2 is at least 0.04 at every vertex and every edge's middle.
  Problem problem = uniform(isotropic(1));
  problem.materials[1].source.constant = -2;
  problem.surfaces[kXmin] = given(0.09);
  problem.surfaces[kXmax] = given(0.49);
  SolverOptions options;
  options.order = 2;
  options.lower = 0.03;
  const Verdict verdict = solve_diffusion(cube(1), problem, {}, options).verdict;
  EXPECT_EQ(verdict.kind, Verdict::Kind::violated);
  EXPECT_EQ(verdict.violating_vertices, 0);
  EXPECT_NEAR(verdict.violation, 0.03, 1e-11);
  EXPECT_NEAR(verdict.worst_place.x, 0.3, 1e-9);
}

void expect_enforced_everywhere(const Mesh& mesh, const Problem& problem, double highest) {
  EXPECT_EQ(solve_quadratic(mesh, problem).verdict.kind, Verdict::Kind::violated);
  const Solution solution = solve_quadratic(mesh, problem, true);
  EXPECT_EQ(solution.verdict.kind, Verdict::Kind::within_bounds);
  const auto [least, most] = sampled_range(solution.on(mesh));
  EXPECT_GE(least, -1e-11 * highest);
  EXPECT_LE(most, (1 + 1e-11) * highest);
  const Balance& balance = solution.balance;
  EXPECT_NEAR(balance.imbalance, solution.verdict.mass_defect / balance.throughflow, 1e-8);
}

TEST(QuadraticEnforce, KeepsTheBoundsInsideEveryElement) {
  expect_enforced_everywhere(cube_with_hole(5), hole(3), 4);
}

TEST(QuadraticEnforce, KeepsThemWhereGivenValuesJumpOrPeak) {
  for (const Function& value :
       {Function([](const Vec3& p) { return p.x + p.y > 0.9 ? 1 : 0; }),
        Function([](const Vec3& p) { return std::max(0.0, p.x - 0.4) / 0.6; })}) {
    Problem problem = uniform(turned(pi / 4, pi / 3, {300, 1, 1}));
    give_all_round(problem, value);
    expect_enforced_everywhere(shaken_cube(4, 9), problem, 1);
  }
}

TEST(SlowQuadratic, FactorisesWhereARatioOfAMillionStallsMultigrid) {
  const Function exact = [](const Vec3& p) { return p.x * p.x - p.y * p.y; };
  Problem problem = uniform(diagonal(1, 1, 1e6));
  for (const int tag : {kXmin, kXmax, kYmin, kYmax}) problem.surfaces[tag] = given(exact);
  const Mesh mesh = shaken_cube(8, 1);
  Solution alone, together;
  with_threads(1, [&] { alone = solve_quadratic(mesh, problem); });
  with_threads(4, [&] { together = solve_quadratic(mesh, problem); });
  EXPECT_TRUE(alone.work.used_factors);
  EXPECT_LT(largest_error(mesh, alone, exact), 1e-9);
  EXPECT_EQ(alone.further, together.further);
}

}  // namespace
}  // namespace anisotet::fem_cases
