#include "adapt/round_plan.hpp"

#include <gmock/gmock.h>

#include "metric/samples.hpp"

namespace anisotet::samples {
namespace {

/// The counts that the rounds ask for, if the metric changes by these amounts.
std::vector<std::size_t> counts_of(RoundPlan plan, const std::vector<double>& changes) {
  std::vector<std::size_t> counts;
  for (const double change : changes) {
    if (plan.is_over() || !plan.advance(change)) break;
    counts.push_back(plan.elements());
  }
  return counts;
}

TEST(RoundPlan, EndsAtTheFullCountHoweverFewTheRounds) {
  for (int rounds = 1; rounds <= 5; ++rounds) {
    const auto counts = counts_of({100, 400'000, 5, rounds}, std::vector(9, 1.0));
    ASSERT_EQ(std::ssize(counts), rounds);
    EXPECT_EQ(counts.back(), 400'000);
    EXPECT_EQ(std::ranges::adjacent_find(counts, std::greater_equal{}), counts.end());
  }
}

TEST(RoundPlan, SkipsTheDraftsOnceTheMetricHasSettled) {
  EXPECT_THAT(counts_of({100, 400'000, 5, 5}, {kInfinity, 0, 0, 0}),
              testing::ElementsAre(testing::Lt(400'000), 400'000));
}

TEST(RoundPlan, GoesOnAtTheFullCountOnlyWhileTheChangeFalls) {
  EXPECT_EQ(counts_of({100, 9000, 1, 20}, {kInfinity, 0.5, 0.3, 0.29, 0.1}).size(), 3);
}

Mesh two_regions() {
  Mesh mesh;
  mesh.points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, -1}};
  mesh.tets = {{0, 1, 2, 3}, {0, 2, 1, 4}};
  mesh.regions = {1, 2};
  return mesh;
}

/// One tensor in each region. The vertices of the interface list either of them first.
MetricField by_region(const Sym3& above, const Sym3& below, bool above_first) {
  const Sym3 &first = above_first ? above : below, &second = above_first ? below : above;
  const int region = above_first ? 2 : 1;
  return {{first, first, first, above, below},
          {{0, region, second}, {1, region, second}, {2, region, second}}};
}

TEST(MetricChange, IgnoresAConstantFactor) {
  const Sym3 tensor = rotated(1, 2, {50, 3, 1});
  const MetricField before = by_region(tensor, 2 * tensor, true);
  EXPECT_NEAR(metric_change(two_regions(), before, by_region(7 * tensor, 14 * tensor, true)), 0,
              1e-7);
  // The sizes change by the factors 1 and 1/4, each a factor of two from their mean.
  EXPECT_NEAR(metric_change(two_regions(), before, by_region(tensor, 32 * tensor, true)),
              std::log(2.0), 1e-12);
}

TEST(MetricChange, ComparesEachRegionWithItself) {
  const Sym3 above = rotated(1, 2, {500, 3, 1}), below = isotropic(1);
  EXPECT_NEAR(
      metric_change(two_regions(), by_region(above, below, true), by_region(above, below, false)),
      0, 1e-7);
}

}  // namespace
}  // namespace anisotet::samples
