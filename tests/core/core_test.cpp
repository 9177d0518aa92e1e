#include <gtest/gtest.h>

#include <numbers>
#include <string>

#include "anisotet/error.hpp"
#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"
#include "core/sym3.hpp"

namespace anisotet {
namespace {

void expect_near(const Sym3& actual, const Sym3& expected, double tolerance) {
  const Sym3 d = actual - expected;
  for (const double entry : {d.xx, d.xy, d.xz, d.yy, d.yz, d.zz}) EXPECT_NEAR(entry, 0, tolerance);
}

Spectrum with_random_axes(Random& random, const std::array<double, 3>& values) {
  const Vec3 first = random.direction(), second = normalized(cross(first, random.direction()));
  return {values, {first, second, cross(first, second)}};
}

TEST(Tensors, SecondDifferenceMatrixHasItsKnownSpectrumAndInverse) {
  const Sym3 a{2, -1, 0, 2, -1, 2};
  const Spectrum s = spectrum(a);
  EXPECT_NEAR(s.values[0], 2 - std::numbers::sqrt2, 1e-15);
  EXPECT_NEAR(s.values[1], 2, 1e-15);
  EXPECT_NEAR(s.values[2], 2 + std::numbers::sqrt2, 1e-15);
  EXPECT_NEAR(determinant(a), 4, 1e-14);
  expect_near(inverse(a), {0.75, 0.5, 0.25, 1, 0.5, 0.75}, 1e-15);
}

TEST(Tensors, ExponentialAndLogarithmActOnTheEigenvalues) {
  Random random(1);
  for (int round = 0; round < 50; ++round) {
    const double scale = 8 * random.uniform();
    Spectrum s = with_random_axes(random, {-scale, scale * random.uniform(), scale});
    const Sym3 logarithm = compose(s);
    for (double& value : s.values) value = std::exp(value);
    expect_near(tensor_exp(logarithm), compose(s), 1e-11 * s.values[2]);
    expect_near(tensor_log(compose(s)), logarithm, 1e-8);
  }
}

TEST(Tensors, DeterminantOfAStretchedTensorKeepsItsDigits) {
  Random random(2);
  EXPECT_NEAR(determinant(compose(with_random_axes(random, {1, 1, 1e9}))), 1e9, 1e4);
}

TEST(Tensors, DefinitenessDoesNotDependOnScale) {
  for (const double scale : {1e-19, 1.0, 1e19}) {
    EXPECT_TRUE(is_positive_definite(scale * Sym3{2, -1, 0, 2, -1, 2}));
    EXPECT_FALSE(is_positive_definite(scale * Sym3{1, 0.9, 0.9, 1, -0.9, 1}));
  }
  EXPECT_FALSE(is_positive_definite(diagonal(1, kInfinity, 1)));
}

TEST(Parallel, SumIsTheSameOnAnyNumberOfThreads) {
  std::array<double, 2> sums{};
  for (const int threads : {1, 2}) {
    with_threads(threads, [&] {
      sums[threads - 1] =
          parallel_sum(100000, [](std::size_t i) { return 1 / ((i + 1.0) * (i + 2.0)); });
    });
  }
  EXPECT_EQ(sums[0], sums[1]);
  EXPECT_NEAR(sums[0], 100000 / 100001.0, 1e-13);
}

TEST(Parallel, CallerGetsTheFirstFailure) {
  try {
    parallel_tasks(100, [](std::size_t i) {
      if (i % 30 == 29) throw Error(std::to_string(i));
    });
    FAIL();
  } catch (const Error& error) {
    EXPECT_STREQ(error.what(), "29");
  }
}

TEST(Memory, RefusesWhatNoMachineHolds) {
  EXPECT_NO_THROW(require_memory_for(1e4, 400));
  EXPECT_THROW(require_memory_for(1e12, 400), InputError);
}

}  // namespace
}  // namespace anisotet
