#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <random>

#include "algebra/subspace.hpp"
#include "discrete/cases.hpp"
#include "discrete/equations.hpp"
#include "discrete/pointwise/point_equations.hpp"
#include "model/radiation.hpp"

namespace anisotet {
namespace {

template <class Make>
auto law_of_u(Make make) {
  using T = decltype(make(0.0));
  return Coefficient<T>({{},
                         [make](const Points& points, std::span<T> values) {
                           std::ranges::transform(points.u, values.begin(), make);
                         }},
                        {.in_u = true});
}

Problem with_every_term() {
  Problem problem = fem_cases::uniform({});
  Law& law = problem.materials.begin()->second;
  law.diffusion = law_of_u([](double u) {
    return (0.01 + 0.02 * u * u) * fem_cases::turned(1, 2, {9, 2, 1});
  });
  law.source = law_of_u([](double u) { return std::sin(u); });
  law.exchange = law_of_u([](double u) { return 1 + u * u; });
  law.storage = law_of_u([](double u) { return 2 + std::cos(u); });
  law.velocity = [](const Vec3& p) { return Vec3{1 + p.y, p.z, -0.5}; };
  problem.surfaces[fem_cases::kXmin] = fem_cases::given(1);
  problem.surfaces[fem_cases::kYmin] =
      robin_condition(law_of_u([](double u) { return u * u; }), 0.5);
  add_radiation(1e7, 0.3, problem.surfaces[fem_cases::kZmax]);
  problem.is_in_time = true;
  return problem;
}

class Derivative : public testing::TestWithParam<int> {
 protected:
  static constexpr double kRate = 3;

  std::vector<double> random_values(std::size_t count) {
    std::vector<double> values(count);
    for (double& value : values) value = std::uniform_real_distribution(0.2, 1.0)(random_);
    return values;
  }
  std::vector<double> surplus_at(const std::vector<double>& u, bool linearises) {
    const PointTerms::Storing storing = equations_.system.terms->storing_of({kRate, base_});
    return equations_.pointwise->surplus(FineValues::of(u), {kRate, base_}, {&storing}, linearises)
        .at_nodes;
  }

  std::mt19937 random_{7};
  const Mesh mesh_ = fem_cases::shaken_cube(2, 1);
  SolverContext context_;
  Equations equations_{mesh_, with_every_term(), GetParam(), context_};
  const std::vector<double> base_ = random_values(equations_.system.size()),
                            u_ = random_values(base_.size());
};

TEST_P(Derivative, IsTheLimitOfDifferences) {
  constexpr double kStep = 1e-5;
  const std::vector<double> way = random_values(u_.size());
  std::vector<double> ahead = u_, behind = u_, product(u_.size());
  add_scaled(kStep, way, ahead);
  add_scaled(-kStep, way, behind);
  surplus_at(u_, true);
  equations_.multiply(kRate, way, product);
  const std::vector<double> high = surplus_at(ahead, false), low = surplus_at(behind, false);
  for (std::size_t v = 0; v < way.size(); ++v)
    EXPECT_NEAR((low[v] - high[v]) / (2 * kStep), product[v], 2e-6 * largest_size(product));
}

TEST_P(Derivative, HasFactorsThatSolveItAndItsTransposeAtOnce) {
  surplus_at(u_, true);
  LinearSolver& solver = equations_.jacobian(kRate);
  solver.factorise_within(kInfinity);
  const std::size_t count = equations_.system.unknowns().count;
  const std::vector<double> a = random_values(count), b = random_values(count), none(count);
  const std::vector<double> x = solver.solve(a, {.reduction = 1e-10}).value_or(none);
  solver.is_transposed = true;
  const std::vector<double> z = solver.solve(b, {.reduction = 1e-10}).value_or(none);
  const double by_x = std::inner_product(b.begin(), b.end(), x.begin(), 0.0);
  EXPECT_NEAR(std::inner_product(a.begin(), a.end(), z.begin(), 0.0), by_x, 1e-9 * std::abs(by_x));
  EXPECT_EQ(context_.work.iterations, 2);
}

INSTANTIATE_TEST_SUITE_P(Orders, Derivative, testing::Values(1, 2, 3, 4));

}  // namespace
}  // namespace anisotet
