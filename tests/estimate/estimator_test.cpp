#include <gtest/gtest.h>

#include <numbers>

#include "core/parallel.hpp"
#include "estimate/problems.hpp"

namespace anisotet::estimate_cases {
namespace {

using std::numbers::pi;

/// Sovinec et al., J. Comput. Phys. 195 (2004): u is sin(pi x) sin(pi y) at any ratio.
Posed closed_field_lines(double ratio) {
  Posed posed{box_mesh({.extent = {{0, 0, 0}, {1, 1, 0.1}}, .cells = {12, 12, 1}, .holes = {}}),
              {}};
  Law& material = posed.problem.materials[1];
  material.diffusion = [=](const Vec3& p) {
    const Vec3 along{std::sin(pi * p.x) * std::cos(pi * p.y),
                     -std::cos(pi * p.x) * std::sin(pi * p.y), 0};
    return isotropic(1) + (ratio - 1) * outer(normalized(along));
  };
  material.source = [](const Vec3& p) {
    return 2 * pi * pi * std::sin(pi * p.x) * std::sin(pi * p.y);
  };
  for (const int tag : {kXmin, kXmax, kYmin, kYmax}) posed.problem.surfaces[tag] = held_at(0);
  return posed;
}

void expect_covered(const GoalError& found, double exact) {
  const double error = std::abs(found.values.at(0) - exact);
  EXPECT_GE(found.largest(), error);
  EXPECT_LE(found.largest(), 3 * error);
}

TEST(Estimate, CoversTheErrorOfASingularFlowAtBothOrders) {
  for (const int order : {1, 2}) {
    const ErrorEstimate estimate = estimate_of(electrodes(6), order, {rate_through(kXmax)});
    expect_covered(estimate.goals[0], 1);
    // The flow's error is the square of that in the energy norm.
    const double energy = std::sqrt(estimate.goals[0].values[0] - 1);
    EXPECT_GE(estimate.energy, energy);
    EXPECT_LE(estimate.energy, 2 * energy);
  }
}

TEST(SlowEstimate, SeesLockingEvenWhereTheRicherElementsLockToo) {
  for (const int order : {1, 2}) {
    for (const double ratio : {1e3, 1e6, 1e9}) {
      const ErrorEstimate estimate =
          estimate_of(closed_field_lines(ratio), order, {probe_at({0.5, 0.5, 0.05})});
      SCOPED_TRACE(testing::Message() << "order " << order << ", ratio " << ratio);
      expect_covered(estimate.goals[0], 1);
    }
  }
}

TEST(Estimate, IsZeroForASolutionThatTheElementsHoldAtAnyContrast) {
  Posed posed = cube_with_sheet(4, [](const Vec3&) { return false; });
  for (std::size_t t = 0; t < posed.mesh.tets.size(); ++t) {
    if (centroid(corners(posed.mesh, posed.mesh.tets[t])).x > 0.5) posed.mesh.regions[t] = 2;
  }
  posed.problem.materials[2].diffusion.constant = isotropic(1e8);
  posed.problem.surfaces = {{kXmin, held_at(3001)}, {kXmax, held_at(3000)}};
  for (const int order : {1, 2}) {
    EXPECT_LT(estimate_of(posed, order, {rate_through(kXmax), probe_at({0.3, 0.3, 0.3})}).worst,
              1e-7);
  }
}

TEST(Estimate, FallsBackOnTheEnergyWhereNoGoalDependsOnTheMesh) {
  Posed posed = cube_with_sheet(3, [](const Vec3&) { return false; });
  posed.problem.surfaces = {{kXmin, held_at(0)}};
  posed.problem.materials[1].source.constant = 1;
  const ErrorEstimate estimate = estimate_of(posed, 1, {rate_through(kXmin), rate_through(kXmax)});
  EXPECT_TRUE(estimate.judged_by_norm);
  EXPECT_EQ(estimate.worst, estimate.energy);
  EXPECT_LT(estimate.goals[0].largest(), 1e-6);
}

TEST(Estimate, KnowsThatAJumpInGivenValuesPassesAnInfiniteFlow) {
  Posed posed = cube_with_sheet(4, [](const Vec3&) { return false; });
  posed.problem.surfaces[kYmin] = held_at(0);
  const ErrorEstimate estimate = estimate_of(posed, 2, {rate_through(kXmin), rate_through(kXmax)});
  EXPECT_EQ(estimate.jump.value_or(Vec3{1, 1, 1}).x, 0);
  EXPECT_EQ(estimate.goals[0].largest(), kInfinity);
  EXPECT_LT(estimate.goals[1].share(), 0.05);
}

TEST(SlowEstimate, GivesTheSameBytesOnAnyNumberOfThreads) {
  const Posed posed = electrodes(30);
  const std::vector<Goal> goals{rate_through(kXmax), probe_at({0.4, 0.1, 0.5})};
  ErrorEstimate alone, together;
  with_threads(1, [&] { alone = estimate_of(posed, 2, goals); });
  with_threads(4, [&] { together = estimate_of(posed, 2, goals); });
  EXPECT_EQ(alone.energy, together.energy);
  EXPECT_EQ(alone.goals[1].errors, together.goals[1].errors);
}

}  // namespace
}  // namespace anisotet::estimate_cases
