#include "metric/interpolation.hpp"

#include "metric/samples.hpp"

namespace anisotet::samples {
namespace {

Sym3 between(const Sym3& a, const Sym3& b, double share, SizeInterpolation kind) {
  const Sym3 first = tensor_log(a), second = tensor_log(b);
  return interpolate({first, second, first, second}, {1 - share, share, 0, 0}, kind);
}

Sym3 with_sizes(double a, double b, double c, double angle = 0.4) {
  return rotated(1, angle, {1 / (a * a), 1 / (b * b), 1 / (c * c)});
}

TEST(Interpolation, SizesAlongCommonAxesAreLinearOrGeometric) {
  const Sym3 a = with_sizes(0.01, 1, 4), b = with_sizes(1, 1, 9);
  EXPECT_TRUE(
      is_near(between(a, b, 0.5, SizeInterpolation::linear), with_sizes(0.505, 1, 6.5), 1e-8));
  EXPECT_TRUE(
      is_near(between(a, b, 0.5, SizeInterpolation::geometric), with_sizes(0.1, 1, 6), 1e-8));
}

TEST(Interpolation, ALayerThatTurnsIsNoThinnerThanItsChordCanFollow) {
  const auto across = [](double thin, double angle) {
    return isotropic(1) + (1 / (thin * thin) - 1) * outer({std::cos(angle), std::sin(angle), 0});
  };
  const auto halfway = [&](double thin) {
    return 1 /
           std::sqrt(
               between(across(thin, -0.1), across(thin, 0.1), 0.5, SizeInterpolation::linear).xx);
  };
  EXPECT_NEAR(halfway(0.05), 0.05, 0.002);
  EXPECT_NEAR(halfway(1e-6), std::pow(std::sin(0.1), 2), 1e-5);
}

TEST(Interpolation, MeanDensityIsThatOfTheLinearSizes) {
  // With the size s at one corner and 1 at the others, the weight w of that corner has the
  // density 3 (1 - w)^2.
  const double s = 1e-3, k = 1 - s;
  const double exact = 3 * (-std::log(s) - 2 * k + (1 - s * s) / 2) / (k * k * k);
  const CornerLogarithms logs{isotropic(-2 * std::log(s)), {}, {}, {}};
  EXPECT_NEAR(mean_density(
                  {-3 * std::log(s), 0, 0, 0}, [&] { return logs; }, SizeInterpolation::linear),
              exact, 0.03 * exact);
}

}  // namespace
}  // namespace anisotet::samples
