#include <gmock/gmock.h>

#include "adapt/problems.hpp"
#include "metric/stretch.hpp"

namespace anisotet::samples {
namespace {

TEST(Stretch, LimitsKeepTheDensity) {
  const Sym3 tensor = rotated(1, 2, {1e6, 4, 1});
  const auto values = spectrum(with_aspect_at_most(tensor, 10)).values;
  EXPECT_NEAR(values[2] / values[0], 100, 1e-6);
  EXPECT_NEAR(values[0] * values[1] * values[2] / 4e6, 1, 1e-8);
  // The two long sizes are held at 0.25, and the third takes the rest.
  const auto held = spectrum(no_coarser_than(tensor, isotropic(16))).values;
  EXPECT_NEAR(held[0], 16, 1e-6);
  EXPECT_NEAR(held[1], 16, 1e-6);
  EXPECT_NEAR(held[2] / (4e6 / 256), 1, 1e-8);
}

TEST(SlowStretch, NoTensorMultipliesTheCount) {
  std::mt19937 random(5);
  const auto angle = [&] { return double(random() % 6283) / 1000; };
  for (const std::array<double, 3>& k :
       {std::array{1e10, 1.0, 1.0}, {1e10, 1e10, 1.0}, {1e12, 1e6, 1.0}}) {
    const double phi = angle(), theta = angle();
    Problem problem;
    problem.materials[1].diffusion.constant = rotated(phi, theta, k);
    problem.surfaces = {{5, given_value(1)}, {6, given_value({})}};
    AdaptOptions options = adapt_options(MetricKind::dmp, 4000, BoundsMode::report);
    options.estimate = false;
    const Adapted result = adapt_and_solve(
        box_mesh({.extent = {{0, 0, 0}, {30, 20, 2}}, .cells = {6, 4, 1}, .holes = {}}), problem,
        options);
    EXPECT_NEAR(double(result.mesh.tets.size()), 4000, 200);
    EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("do not fit the domain")));
  }
}

}  // namespace
}  // namespace anisotet::samples
