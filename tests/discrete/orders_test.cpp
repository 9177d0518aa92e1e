#include <gtest/gtest.h>

#include "discrete/cases.hpp"
#include "discrete/errors.hpp"
#include "space/extremes.hpp"
#include "space/nodal.hpp"

namespace anisotet::fem_cases {
namespace {

class AnyOrder : public testing::TestWithParam<int> {};

/// u = s^p for a linear s, with a given value, an inflow, a Robin condition and, if asked for, an
/// exchange in the region.
void expect_exact_polynomial(int p, double exchange) {
  const Vec3 a{0.5, 0.3, -0.2};
  const Sym3 d = turned(0.4, 1.1, {5, 2, 1});
  const auto power = [=](const Vec3& x, int n) { return n < 0 ? 0 : std::pow(1 + dot(a, x), n); };
  const auto exact = [=](const Vec3& x) { return power(x, p); };
  const auto flux_in = [=](const Vec3& x) { return p * power(x, p - 1) * (d * a); };
  Problem problem = uniform(d);
  give_all_round(problem, exact);
  problem.materials[1].exchange = exchange;
  problem.materials[1].source = [=](const Vec3& x) {
    return exchange * exact(x) - p * (p - 1) * power(x, p - 2) * quadratic(d, a);
  };
  problem.surfaces[kXmax] = given_inflow([=](const Vec3& x) { return flux_in(x).x; });
  problem.surfaces[kYmax] = robin(3, [=](const Vec3& x) { return exact(x) + flux_in(x).y / 3; });
  const Mesh mesh = shaken_cube(2, p);
  SolverOptions options;
  options.order = p;
  const Solution solution = solve_diffusion(mesh, problem, {}, options);
  EXPECT_LT(error_norms(solution.on(mesh), exact).l2, 1e-10);
  EXPECT_NEAR(solution.u_max, std::pow(1.8, p), 1e-9);
  EXPECT_NEAR(solution.balance.imbalance, 0, 1e-10);
}

TEST_P(AnyOrder, HoldsAPolynomialOfItsDegree) { expect_exact_polynomial(GetParam(), 0); }

TEST_P(AnyOrder, HoldsItWithAnExchangeToo) { expect_exact_polynomial(GetParam(), 7); }

TEST_P(AnyOrder, FindsAnExtremeInsideAnElement) {
  const Basis& basis = basis_of(4, GetParam());
  const auto bowl = [](const Barycentric& at) {
    return std::pow(at[1] - 0.2, 2) + std::pow(at[2] - 0.3, 2) + std::pow(at[3] - 0.1, 2) - 1;
  };
  const NodalForm form(basis);
  LocalValues c(basis.size());
  for (int i = 0; i < c.count; ++i)
    c[i] = form.coefficient(i, [&](int j) { return bowl(node_place(basis, j)); });
  const auto [least, most] = extremes_of(basis, c);
  EXPECT_LE(least.value, -1 + 1e-13);
  EXPECT_GT(least.value, -1 - 1e-6);
  EXPECT_NEAR(least.at[2], 0.3, 1e-2);
  EXPECT_NEAR(most.value, bowl({0, 0, 0, 1}), 1e-12);
}

INSTANTIATE_TEST_SUITE_P(From, AnyOrder, testing::Range(2, 6));

}  // namespace
}  // namespace anisotet::fem_cases
