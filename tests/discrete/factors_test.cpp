#include <gtest/gtest.h>

#include "algebra/bisection.hpp"
#include "core/parallel.hpp"
#include "discrete/cases.hpp"
#include "discrete/element_matrix.hpp"
#include "discrete/equations.hpp"

namespace anisotet::fem_cases {
namespace {

class MatrixOfOrder : public testing::TestWithParam<int> {
 protected:
  static Problem posed() {
    Problem problem = uniform(turned(0.4, 1.1, {50, 2, 1}));
    problem.materials[1].diffusion = [](const Vec3& p) { return turned(p.x, 1.1, {50, 2, 1}); };
    problem.materials[1].exchange = [](const Vec3& p) { return 1 + p.y; };
    problem.surfaces[kXmin] = given_value(0);
    problem.surfaces[kYmax] = robin(3, [](const Vec3&) { return 1; });
    return problem;
  }
  std::vector<double> some_values() const {
    std::vector<double> x(linear.matrix.size());
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = std::sin(double(i * i));
    return x;
  }

  const Mesh mesh = shaken_cube(GetParam() < 4 ? 4 : 2, 1);
  SolverContext context;
  Equations equations{mesh, posed(), GetParam(), context};
  const LinearSystem linear =
      reduce(equations.system, equations.system.matrix, equations.system.unknowns());
};

TEST_P(MatrixOfOrder, IsInvertedByItsFactorsAlikeOnAnyThreads) {
  const std::vector<double> x = some_values();
  std::vector<double> b(x.size());
  multiply(linear.matrix, x, b);
  for (const std::vector<Index>& turns : {linear.turns, {}}) {
    std::array found{b, b};
    for (const int threads : {1, 2}) {
      with_threads(threads, [&] {
        SparseFactors factors(
            std::make_shared<Elimination>(plan_elimination(linear.matrix.graph, turns)));
        factors.factorise(linear.matrix);
        factors.solve(b, found[threads - 1]);
      });
    }
    EXPECT_EQ(found[0], found[1]);
    for (std::size_t i = 0; i < x.size(); ++i) ASSERT_NEAR(found[0][i], x[i], 1e-8);
  }
}

TEST_P(MatrixOfOrder, IsAppliedAlikeByEntriesAndByElements) {
  const std::vector<double> x = some_values();
  std::vector<double> by_entries(x.size()), by_elements(x.size());
  multiply(linear.matrix, x, by_entries);
  product_by_elements(equations.system)(x, by_elements);
  const double size = largest_size(by_entries);
  for (std::size_t i = 0; i < x.size(); ++i)
    ASSERT_NEAR(by_elements[i], by_entries[i], 1e-6 * size);
}

INSTANTIATE_TEST_SUITE_P(From, MatrixOfOrder, testing::Range(2, 6));

TEST(Bisection, CutsALongGridAcross) {
  constexpr Index kLong = 60, kWide = 8;
  const Rows grid = group_into_rows(kLong * kWide, [](const auto& put) {
    for (Index v = 0; v < kLong * kWide; ++v) {
      for (const Index w : {v % kWide > 0 ? v - 1 : -1, v - kWide}) {
        if (w < 0) continue;
        put(v, w);
        put(w, v);
      }
    }
  });
  const std::vector<std::uint8_t> sides = bisect_graph(grid);
  int cut = 0;
  for (Index v = 0; v < kLong * kWide; ++v) {
    for (const Index w : grid[v]) cut += sides[v] < sides[w] ? 1 : 0;
  }
  EXPECT_EQ(cut, kWide);
  EXPECT_NEAR(double(std::ranges::count(sides, 1)) / (kLong * kWide), 0.5, 0.1);
}

TEST(Bisection, PartsVerticesThatHaveNoEdges) {
  for (const std::size_t count : {2, 9, 100}) {
    const std::vector<std::uint8_t> sides = bisect_graph({std::vector<Index>(count + 1), {}});
    EXPECT_NEAR(double(std::ranges::count(sides, 1)) / double(count), 0.5, 0.1);
  }
}

}  // namespace
}  // namespace anisotet::fem_cases
