#include <gtest/gtest.h>

#include "discrete/cases.hpp"
#include "discrete/errors.hpp"
#include "discrete/flux.hpp"
#include "model/terms.hpp"
#include "space/quadrature.hpp"

namespace anisotet::fem_cases {
namespace {

template <std::size_t N>
void expect_exact(std::span<const QuadraturePoint<N>> rule, int most) {
  for (int code = 0; code < std::pow(most + 1, N); ++code) {
    std::array<int, N> power{};
    int degree = 0;
    double exact = std::tgamma(N);
    for (int k = 0, rest = code; k < int(N); ++k, rest /= most + 1) {
      degree += power[k] = rest % (most + 1);
      exact *= std::tgamma(power[k] + 1);
    }
    if (degree > most) continue;
    double sum = 0;
    for (const auto& point : rule) {
      double term = point.weight;
      for (std::size_t k = 0; k < N; ++k) term *= std::pow(point.at[k], power[k]);
      sum += term;
    }
    EXPECT_NEAR(sum, exact / std::tgamma(degree + N), 1e-15);
  }
}

TEST(Quadrature, IsExactToItsDegree) {
  for (const int degree : {1, 2, 5, 6, 7, 10}) {
    expect_exact(rule_of_degree<4>(degree), degree);
    expect_exact(conical_rule<4>(degree), degree);
  }
  for (int degree = 0; degree <= kHighestDegree; ++degree)
    expect_exact(rule_of_degree<3>(degree), degree);
}

TEST(Element, AveragesAQuadraticTensorExactly) {
  const Law material{{[](const Vec3& p) { return diagonal(p.x * p.x, p.x * p.y, p.z); }}};
  const Sym3 mean = mean_diffusion(material, {{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}});
  EXPECT_NEAR(mean.xx, 0.1, 1e-15);
  EXPECT_NEAR(mean.yy, 0.05, 1e-15);
  EXPECT_NEAR(mean.zz, 0.25, 1e-15);
}

TEST(ErrorNorms, AreThoseOfAKnownDifference) {
  const Mesh mesh = shaken_cube(2, 1);
  std::vector<double> u;
  for (const Vec3& p : mesh.points) u.push_back(3 * p.z);
  const ErrorNorms errors =
      error_norms({mesh, u}, {[](const Vec3& p) { return 3 * p.z + p.x * p.y; }});
  EXPECT_NEAR(errors.l2, 1.0 / 3, 1e-14);
  EXPECT_NEAR(errors.h1, std::sqrt(2.0 / 3), 1e-4);
}

TEST(Accuracy, LinearSolutionsAreExactAcrossAMaterialJump) {
  Mesh mesh = shaken_cube(8, 2);
  set_region(mesh, 2, [](const Vec3& p) { return p.x > 0.5; });
  const Sym3 left{4, 1, 0.5, 3, -1, 2}, right{300, -20, 10, 100, 30, 50};
  const Vec3 left_gradient{1, 2, -1};
  // The same gradient along the interface, and the same flux across it.
  const Vec3 right_gradient{((left * left_gradient).x - 2 * right.xy + right.xz) / right.xx, 2, -1};
  const Function exact = [&](const Vec3& p) {
    return dot(p.x < 0.5 ? left_gradient : right_gradient, p - Vec3{0.5, 0, 0});
  };
  Problem problem = uniform(left);
  problem.materials[2] = {{right}};
  give_all_round(problem, exact);

  const Solution solution = solve_diffusion(mesh, problem);
  EXPECT_LT(largest_error(mesh, solution, exact), 1e-11);
  const ErrorNorms errors = error_norms(solution.on(mesh), {exact});
  EXPECT_LT(errors.l2, 1e-11);
  EXPECT_LT(errors.h1, 1e-9);
  const Vec3 left_flux = -(left * left_gradient), right_flux = -(right * right_gradient);
  const Vec3 mean_flux = 0.5 * (left_flux + right_flux);
  EXPECT_NEAR(flux_field(problem, solution.on(mesh)).values[1], left_flux.y, 1e-8);
  EXPECT_LT(norm(integrated_flux(problem, solution.on(mesh)) - mean_flux), 1e-8);
  EXPECT_NEAR(solution.balance.outflow.at(kXmin), -left_flux.x, 1e-8);
  EXPECT_NEAR(solution.balance.outflow.at(kYmax), mean_flux.y, 1e-8);
  EXPECT_NEAR(solution.balance.outflow.at(kZmin), -mean_flux.z, 1e-8);
}

TEST(Accuracy, IsOfSecondOrderWithAVaryingTensorAndEveryCondition) {
  const Function exact = [](const Vec3& p) { return std::exp(p.x) * std::cos(p.y) + p.z * p.z; };
  Problem problem;
  problem.materials[1] = {{[](const Vec3& p) { return diagonal(1, 1, 1 + p.z); }},
                          {[](const Vec3& p) { return -2 - 4 * p.z; }}};
  problem.surfaces[kXmin] = given(exact);
  problem.surfaces[kXmax] =
      robin(2, [&](const Vec3& p) { return exact(p) + std::exp(1) * std::cos(p.y) / 2; });
  problem.surfaces[kYmax] = inflow(0);
  problem.surfaces[kYmax].law.source = [](const Vec3& p) { return -std::exp(p.x) * std::sin(1); };
  problem.surfaces[kZmax] = inflow(4);
  const auto errors_on = [&](int cells) {
    const Mesh mesh = cube(cells);
    const Solution solution = solve_diffusion(mesh, problem);
    EXPECT_NEAR(solution.balance.source, -4, 1e-12);
    EXPECT_LT(std::abs(solution.balance.imbalance), 1e-10);
    return error_norms(solution.on(mesh), {exact});
  };
  const ErrorNorms coarse = errors_on(5), fine = errors_on(10);
  EXPECT_NEAR(std::log2(coarse.l2 / fine.l2), 2, 0.1);
  EXPECT_NEAR(std::log2(coarse.h1 / fine.h1), 1, 0.1);
}

// The figures below are from Li and Huang's tables for the structured meshes.
void expect_bump_row(int cells, double u_min, double l2_error) {
  const Mesh mesh = cube(cells);
  const Problem problem = bump();
  const Solution solution = solve_diffusion(mesh, problem);
  EXPECT_NEAR(solution.u_min / u_min, 1, 0.01);
  const ErrorNorms errors = error_norms(solution.on(mesh), problem.surfaces.at(kXmin).value);
  EXPECT_NEAR(errors.l2 / l2_error, 1, 0.03);
}

void expect_hole_rows(int cells, const std::array<double, 3>& u_min) {
  const Mesh mesh = cube_with_hole(cells);
  for (int k = 0; k < 3; ++k) {
    const Solution solution = solve_diffusion(mesh, hole(k + 1));
    EXPECT_NEAR(solution.u_min, u_min[k], 0.01 * std::abs(u_min[k]) + 1e-12) << "hole-" << k + 1;
    EXPECT_EQ(solution.u_max, 4);
  }
}

TEST(PublishedRows, Coarse) {
  expect_bump_row(8, -4.06e-2, 1.07e-1);
  expect_hole_rows(5, {0, 0, -6.15e-2});
  expect_hole_rows(10, {0, -4.82e-3, -1.09e-1});
}

TEST(SlowPublishedRows, Fine) {
  expect_bump_row(16, -2.02e-2, 5.86e-2);
  expect_bump_row(32, -4.79e-3, 1.98e-2);
  expect_hole_rows(20, {0, -3.38e-4, -1.14e-1});
}

}  // namespace
}  // namespace anisotet::fem_cases
