#include "adapt/schedule.hpp"

#include <gmock/gmock.h>

#include "metric/samples.hpp"

namespace anisotet::samples {
namespace {

/// The counts that the rounds ask for, if the metric changes by these amounts.
std::vector<std::size_t> counts_of(Schedule schedule, const std::vector<double>& changes) {
  std::vector<std::size_t> counts;
  for (const double change : changes) {
    if (schedule.is_over() || !schedule.advance(change)) break;
    counts.push_back(schedule.elements());
  }
  return counts;
}

TEST(Schedule, EndsAtTheFullCountHoweverFewTheRounds) {
  for (int rounds = 1; rounds <= 5; ++rounds) {
    const auto counts = counts_of({100, 400'000, 5, rounds}, std::vector(9, 1.0));
    ASSERT_EQ(std::ssize(counts), rounds);
    EXPECT_EQ(counts.back(), 400'000);
    EXPECT_EQ(std::ranges::adjacent_find(counts, std::greater_equal{}), counts.end());
  }
}

TEST(Schedule, SkipsTheDraftsOnceTheMetricHasSettled) {
  EXPECT_THAT(counts_of({100, 400'000, 5, 5}, {kInfinity, 0, 0, 0}),
              testing::ElementsAre(testing::Lt(400'000), 400'000));
}

TEST(Schedule, GoesOnAtTheFullCountOnlyWhileTheChangeFalls) {
  EXPECT_EQ(counts_of({100, 9000, 1, 20}, {kInfinity, 0.5, 0.3, 0.29, 0.1}).size(), 3);
}

TEST(MetricChange, IgnoresAConstantFactor) {
  const Sym3 tensor = rotated(1, 2, {50, 3, 1});
  const MetricField before{{tensor, 2 * tensor}, {}};
  EXPECT_NEAR(metric_change(before, {{7 * tensor, 14 * tensor}, {}}), 0, 1e-7);
  // The sizes change by the factors 1 and 1/4, each a factor of two from their mean.
  EXPECT_NEAR(metric_change(before, {{tensor, 32 * tensor}, {}}), std::log(2.0), 1e-12);
}

}  // namespace
}  // namespace anisotet::samples
